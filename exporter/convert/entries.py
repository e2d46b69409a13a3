"""The config's keys and values, read as Go's YAML library reads them."""

import math
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import TypeVar

from exporter.documents.mistakes import Mistake, quoted, unknown
from exporter.documents.nodes import Mapping, Node, Scalar, Sequence
from exporter.documents.scalars import parse_duration

Value = TypeVar("Value")


class Unusable(Exception):
    """Why a metric, a module or a delay cannot be carried over."""


@dataclass
class Notes:
    """What the user should know of the conversion, by line of the config."""

    file: str
    found: set[Mistake] = field(default_factory=set)

    def add(self, line: int, message: str) -> None:
        self.found.add(Mistake(self.file, line, message))

    def of(self, file: str) -> "Notes":
        """The same notes, for adding those on another file."""
        return Notes(file or self.file, self.found)

    def where(self, file: str, line: int) -> str:
        """Another place, as a note on this file names it."""
        return f"line {line}" + f" of {file}" * (file not in ("", self.file))


class Entry:
    """Keys and values. A null is the same as no key."""

    def __init__(self, node: Node) -> None:
        if not isinstance(node, Mapping):
            raise Unusable("it is not keys and values; check its indentation")
        self.line, self.key_lines = node.line, node.key_lines
        self.items = {key: item for key, item in node.items.items() if not is_null(item)}

    def text(self, key: str) -> str:
        item = self.items.get(key, Scalar(0, ""))
        if not isinstance(item, Scalar):
            raise Unusable(f"{key} takes a single value; check the line's form")
        return item.text

    def parsed(self, key: str, parse: Callable[[str], Value]) -> Value | None:
        try:
            return parse(self.text(key)) if key in self.items else None
        except (ValueError, OverflowError):
            raise Unusable(f"{key} cannot be {quoted(self.text(key))}; mend it") from None

    def choice(self, key: str, choices: Collection[str], default: str = "") -> str:
        if not (text := self.text(key) or default):
            raise Unusable(f"it has no {key}; add one of {', '.join(choices)}")
        if text not in choices:
            raise Unusable(unknown(key, text, choices))
        return text

    def entry(self, key: str) -> "Entry":
        if not isinstance(item := self.items.get(key, Mapping(self.line)), Mapping):
            raise Unusable(f"{key} takes keys and values; check the line's form")
        return Entry(item)

    def listed(self, key: str) -> list[Node]:
        item = self.items.get(key)
        if not (isinstance(item, Sequence) and item.items):
            raise Unusable(f"it has no list of {key}; add one")
        return [each for each in item.items if not is_null(each)]

    def nodes(self, key: str) -> list[Node]:
        """A list that may be missing or empty."""
        if not isinstance(item := self.items.get(key, Sequence(0)), Sequence):
            raise Unusable(f"{key} takes a list; check the line's form")
        return [each for each in item.items if not is_null(each)]

    def texts(self, key: str) -> list[str]:
        texts = [each.text for each in self.nodes(key) if isinstance(each, Scalar)]
        if len(texts) < len(self.nodes(key)):
            raise Unusable(f"{key} takes a list of single values; check the line's form")
        return texts

    def note_others(self, known: Collection[str], notes: Notes, cure: str) -> None:
        for key in self.items.keys() - set(known):
            notes.add(self.key_lines[key], f"{quoted(key)} is not carried over; {cure}")


def is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and node.plain and node.text in ("", "~", "null", "Null", "NULL")


def number(text: str) -> float:
    """A leading 0 makes it octal."""
    text = text.replace("_", "")
    if re.fullmatch(r"[+-]?0[0-7]+", text):
        return float(int(text, 8))
    value = float(int(text, 0) if re.match(r"[+-]?0[xob]", text.lower()) else text)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def whole(text: str) -> int:
    if not (value := number(text)).is_integer() or value < 0:
        raise ValueError(text)
    return int(value)


def milliseconds(text: str) -> float:
    """In seconds."""
    return parse_duration(f"{whole(text)}ms")


def go_duration(text: str) -> float:
    """In seconds. A bare number counts nanoseconds."""
    return parse_duration(f"{text}ns" if text.isdecimal() else text.replace("\N{GREEK SMALL LETTER MU}", "u"))
