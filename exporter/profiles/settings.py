"""Compile a setting."""

from fractions import Fraction

from exporter.documents.scalars import parse_number
from exporter.profiles.formula import Formula, NoValue, template
from exporter.profiles.model import Setting
from exporter.profiles.schema import SettingEntry
from exporter.profiles.scope import lookup_in
from exporter.profiles.source import Keys, Source
from exporter.registers.planner import Rules


def setting_of(source: Source, name: str, entry: SettingEntry, rules: Rules) -> Setting:
    keys = Keys(source.document, (entry,))
    keys.skip_if_faulty(entry, "address")
    step = entry.step or source.field(keys, 0).span.size
    fields = tuple(source.field(keys, entry.address + at * step) for at in range(entry.count or 1))
    for field in fields:
        source.check_place(keys, field.span, rules)
    valid = source.bounds(keys, "valid", ())
    if valid and not all(isinstance(each.or_none(lookup_in()), int | Fraction) for each in valid):
        raise keys.mistake("valid", "a setting's `valid` is two numbers; write [lowest, highest]")
    texts = [entry.example] if isinstance(entry.example, str) else entry.example or []
    examples = tuple(source.formula(entry, "example", text, ["n"], template) for text in texts[: len(fields)])
    if entry.type != "text" and not all(map(_is_number, examples)):
        raise keys.mistake("example", "the example is not a number; write one, or add `type: text`")
    return Setting(name, fields, bool(entry.count), valid, examples, bool(entry.alone))


def _is_number(example: Formula) -> bool:
    try:
        parse_number(example(lookup_in({"n": 1})))
    except (NoValue, ValueError):
        return False
    return True
