"""Find modules and scrape jobs in a file: a plain config, a Kubernetes manifest or Helm values."""

import base64
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from exporter.convert.entries import Notes, is_null
from exporter.documents.document import Document
from exporter.documents.mistakes import BadFile
from exporter.documents.nodes import Mapping, Node, Scalar, Sequence
from exporter.documents.text import read_text

_DOCUMENT_START = re.compile(r"^(?=---(?:[ \t]|$))", re.MULTILINE)
_WANTED_KEY = re.compile(r"""(?:^|[\s{,])["']?(?:modules|job_name|sub_target)["']?\s*:""")
_BLOCK_TEXT = re.compile(r"[|>][-+0-9]*\s*(#.*)?$")


@dataclass
class Source:
    file: str
    modules: list[Node] = field(default_factory=list)
    # Each with the `global` of its Prometheus config, if it has one.
    jobs: list[tuple[Mapping, Node | None]] = field(default_factory=list)


def read_source(path: Path, notes: Notes) -> Source:
    """Raises BadFile if the file cannot be read."""
    text = read_text(path)
    finder, parts, lines_above = _Finder(str(path), text, notes), _DOCUMENT_START.split(text), 0
    for part in parts:
        # A manifest's other objects are not our business, even where they are no valid YAML.
        if len(parts) == 1 or _WANTED_KEY.search(part) or "Secret" in part:
            finder.search(_parsed(part, str(path), lines_above), is_top=True)
        lines_above += part.count("\n")
    return finder.source


def _parsed(text: str, file: str, lines_above: int) -> Node:
    document = Document("\n" * lines_above + text, file)
    document.check()
    return document.root


class _Finder:
    def __init__(self, file: str, text: str, notes: Notes) -> None:
        self.source, self._lines, self._notes = Source(file), text.split("\n"), notes

    def search(self, node: Node, is_top: bool = False, defaults: Node | None = None) -> None:
        if isinstance(node, Scalar):
            self._search_text(node.text, node.line)
        elif isinstance(node, Sequence):
            for item in node.items:
                self.search(item, defaults=defaults)
        elif "job_name" in node.items or _has(node.items.get("params"), "sub_target"):
            self.source.jobs.append((node, defaults))
        else:
            for key, item in node.items.items():
                if key == "modules" and isinstance(item, Sequence) and (is_top or _are_modules(item)):
                    self.source.modules += [each for each in item.items if not is_null(each)]
                elif key == "data" and _is_secret(node) and isinstance(item, Mapping):
                    for value in item.items.values():
                        self._search_text(_decoded(value), value.line)
                # kubectl keeps a second copy of the whole object in an annotation.
                elif key != "annotations":
                    self.search(item, defaults=node.items.get("global", defaults))

    def _search_text(self, text: str, line: int) -> None:
        """A ConfigMap holds a whole file as one value."""
        if not _WANTED_KEY.search(text):
            return
        is_block = line <= len(self._lines) and _BLOCK_TEXT.search(self._lines[line - 1])
        try:
            root = _parsed(text, self.source.file, line if is_block else 0)
        except BadFile as error:
            why = "if it is a template, give the output of `helm template`"
            self._notes.add(line, f"this text is left out: it {error.mistakes[0].message}; {why}")
            return
        if isinstance(root, Scalar):
            return
        if not is_block:
            _put_on_line(root, line)
        self.search(root)


def _has(node: Node | None, key: str) -> bool:
    return isinstance(node, Mapping) and key in node.items


def _are_modules(listed: Sequence) -> bool:
    return any(_has(each, "metrics") for each in listed.items)


def _is_secret(node: Mapping) -> bool:
    return isinstance(kind := node.items.get("kind"), Scalar) and kind.text == "Secret"


def _decoded(node: Node) -> str:
    try:
        return base64.b64decode(node.text).decode() if isinstance(node, Scalar) else ""
    except ValueError:
        return ""


def _put_on_line(node: Node, line: int) -> None:
    """Text in quotes has no lines of its own in the file."""
    node.line = line
    if isinstance(node, Mapping):
        node.key_lines = dict.fromkeys(node.key_lines, line)
    for child in _children(node):
        _put_on_line(child, line)


def _children(node: Node) -> Iterator[Node]:
    if not isinstance(node, Scalar):
        yield from node.items.values() if isinstance(node, Mapping) else node.items
