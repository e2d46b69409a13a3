"""Prometheus's `relabel_configs`, by which many jobs make a target's parameters out of its address."""

import re
from collections.abc import Iterable

from exporter.convert.entries import Entry, Unusable
from exporter.documents.mistakes import quoted
from exporter.documents.nodes import Node

_ACTIONS = ("replace", "keep", "drop", "labelmap", "labeldrop", "labelkeep", "lowercase", "uppercase")
_REFERENCE = re.compile(r"\$(?:(\$)|(\w+)|\{(\w+)\})")


def relabeled(labels: dict[str, str], rules: Iterable[Node]) -> dict[str, str] | None:
    """None if a rule drops the target."""
    for rule in map(Entry, rules):
        action, pattern = rule.text("action").lower() or "replace", _pattern(rule)
        if action not in _ACTIONS:
            raise Unusable(f"the relabel action {quoted(action)}, on line {rule.line}, is not followed")
        separator = rule.text("separator") if "separator" in rule.items else ";"
        text = separator.join(labels.get(name, "") for name in rule.texts("source_labels"))
        replacement = rule.text("replacement") if "replacement" in rule.items else "$1"
        found, target = pattern.fullmatch(text), rule.text("target_label")
        if action in ("keep", "drop") and bool(found) == (action == "drop"):
            return None
        if action == "replace" and found:
            labels = labels | {_expanded(target, found): _expanded(replacement, found)}
        elif action in ("lowercase", "uppercase"):
            labels = labels | {target: text.lower() if action == "lowercase" else text.upper()}
        elif action == "labelmap":
            matches = filter(None, map(pattern.fullmatch, labels))
            labels = labels | {_expanded(replacement, each): labels[each[0]] for each in matches}
        elif action in ("labeldrop", "labelkeep"):
            is_kept = action == "labelkeep"
            labels = {
                name: value for name, value in labels.items() if bool(pattern.fullmatch(name)) == is_kept
            }
    return {name: value for name, value in labels.items() if value}


def _pattern(rule: Entry) -> re.Pattern[str]:
    text = rule.text("regex") if "regex" in rule.items else "(.*)"
    try:
        # Python would misread a class such as [[:digit:]].
        if "[:" not in text.replace("[:]", ""):
            return re.compile(re.sub(r"\(\?<(?=\w)", "(?P<", text), re.ASCII | re.DOTALL)
    except (re.error, RecursionError, OverflowError):
        pass
    raise Unusable(f"the regex {quoted(text)}, on line {rule.line}, is not understood")


def _expanded(template: str, found: re.Match[str]) -> str:
    """As Go does it: `$1x` names the group `1x`, and a group that is not there is empty."""

    def value(reference: re.Match[str]) -> str:
        name = reference[2] or reference[3]
        try:
            return reference[1] or found[int(name) if name.isdecimal() else name] or ""
        except (IndexError, OverflowError):
            return ""

    return _REFERENCE.sub(value, template)
