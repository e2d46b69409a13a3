"""A profile's file while it is compiled: the keys that settings and points have in common."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from exporter.documents.document import Document
from exporter.documents.mistakes import unknown
from exporter.documents.nodes import Scalar, Sequence
from exporter.profiles.addresses import describe_modicon, may_be_modicon
from exporter.profiles.ceilings import MAX_MISSING
from exporter.profiles.formula import Formula, formula
from exporter.profiles.model import Bounds
from exporter.profiles.schema import FieldEntry, ProfileEntry
from exporter.profiles.sentinels import bit_pattern
from exporter.registers.fields import DISCRETE, SPACED_TEXT, TABLES, Field, Span, TypeName, registers_of
from exporter.registers.planner import Rules


class Abandoned(Exception):
    """An entry has a mistake, which is noted; go on with the next."""


@dataclass(frozen=True)
class Keys:
    """An entry's keys, with those that it inherits from the groups around it."""

    document: Document
    # From the outermost group to the entry itself.
    chain: tuple[FieldEntry, ...]

    @property
    def line(self) -> int:
        return self.document.line(self.chain[-1])

    def owner(self, key: str) -> FieldEntry:
        given = (entry for entry in reversed(self.chain) if getattr(entry, key, None) is not None)
        return next(given, self.chain[-1])

    def __getitem__(self, key: str) -> Any:
        return getattr(self.owner(key), key, None)

    def mistake(self, key: str, message: str) -> Abandoned:
        self.document.complain(self.owner(key), key, message)
        return Abandoned()

    def is_faulty(self, key: str) -> bool:
        return any(self.document.is_faulty(entry, key) for entry in self.chain)

    def skip_if_faulty(self, owner: object, *keys: str) -> None:
        if any(self.document.is_faulty(owner, key) for key in keys):
            raise Abandoned

    def refuse(self, what: str, *keys: str) -> None:
        """Keys that would do nothing here. Those of a group may be meant for its other points."""
        for key in keys:
            if getattr(self.chain[-1], key, None) is not None:
                raise self.mistake(key, f"`{key}` does not apply to {what}; remove it, or mend the type")


@dataclass(frozen=True)
class Source:
    document: Document
    entry: ProfileEntry

    def formula(
        self,
        owner: object,
        key: str,
        text: str,
        known: Collection[str],
        parse: Callable[[str], Formula] = formula,
    ) -> Formula:
        parsed = parse(text)
        if (names := parsed.names.difference(known)) and not self.document.is_faulty(owner, key):
            self.document.complain(owner, key, f"{key}: {unknown('name', min(names), known)}")
        return parsed

    def optional(self, keys: Keys, key: str, known: Collection[str]) -> Formula | None:
        return None if keys[key] is None else self.formula(keys.owner(key), key, keys[key], known)

    def bounds(self, keys: Keys, key: str, known: Collection[str]) -> Bounds | None:
        if keys[key] is None:
            return None
        low, high = (self.formula(keys.owner(key), key, text, known) for text in keys[key])
        return low, high

    def field(self, keys: Keys, address: int, bit_offset: int = 0) -> Field:
        if keys.is_faulty("type") or keys.is_faulty("table"):
            raise Abandoned
        table = TABLES[keys["table"] or self.entry.table]
        if table <= DISCRETE:
            keys.refuse("a coil or discrete input", "type", "order", "length", "layout", "bit", "bit_count")
            return Field(Span(table, address, 1))
        kind: TypeName = keys["type"] or "u16"
        layout = tuple(keys["layout"] or ())
        if kind == "text" and not keys["length"]:
            raise keys.mistake("length", "text needs `length`, in registers; add it")
        is_date = {"year", "month", "day"} <= set(layout) and "letter" not in layout
        if kind == "clock" and (len(layout) % 2 or not is_date):
            raise keys.mistake("layout", "a clock needs `layout`: what each byte holds, with _ for none")
        size = (
            keys["length"] if kind == "text" else len(layout) // 2 if kind == "clock" else registers_of(kind)
        )
        if keys.chain[-1].length not in (None, size):
            raise keys.mistake("length", f"a {kind} is {size} long, and only text has a length; mend `type`")
        if kind == "text" and layout != SPACED_TEXT:
            if keys.chain[-1].layout:
                raise keys.mistake("layout", "a text's `layout` can only be [_, letter]; mend or remove it")
            layout = ()
        elif kind not in ("clock", "text"):
            keys.refuse(f"a {kind}", "layout")
        is_part = keys["bit"] is not None or keys["bit_count"]
        bits = ((keys["bit"] or 0) + bit_offset, keys["bit_count"] or 1) if is_part else None
        if bits and (kind[0] not in "ui" or sum(bits) > 16 * size):
            raise keys.mistake("bit", f"a {kind} has no such bits; they count from 0, in a whole number")
        order = keys["order"] or self.entry.order
        return Field(Span(table, address, size), kind, order, bits, _sentinels(keys, kind, size), layout)

    def check_place(self, keys: Keys, span: Span, rules: Rules) -> None:
        """Refuse registers that cannot be read, or that the author is unlikely to mean."""
        if self._looks_modicon(keys, span):
            cure = "or set `high_addresses: true` if it is one already"
            raise keys.mistake("address", f"{describe_modicon(span.address)}, {cure}")
        if span.end > 0x10000:
            raise keys.mistake("address", f"{span} runs past the last address, 65535; check the address")
        if any(span.overlaps(secret) for secret in rules.secret):
            raise keys.mistake("address", f"{span} is listed under `secret`, and is never read; remove one")
        has_blocks = any(block.table == span.table for block in rules.blocks)
        if has_blocks and not rules.block_of(span) and not keys["alone"]:
            raise keys.mistake("address", f"{span} is not inside one of the `blocks`; mend it or add a block")
        if (span if keys["alone"] else rules.aligned(span)).size > rules.max_registers:
            raise keys.mistake("address", f"{span} is longer than one read may be; raise `max_registers`")

    def _looks_modicon(self, keys: Keys, span: Span) -> bool:
        if self.entry.high_addresses or not may_be_modicon(span.address, span.table):
            return False
        node = self.document.node(keys.owner("address"), "address")
        written = (
            each.text
            for each in (node.items if isinstance(node, Sequence) else [node])
            if isinstance(each, Scalar)
        )
        return any(text.lstrip("0") == str(span.address) for text in written)


def _sentinels(keys: Keys, kind: TypeName, size: int) -> frozenset[int]:
    texts = [keys["missing"]] if isinstance(keys["missing"], str) else keys["missing"] or []
    if len(texts) > MAX_MISSING:
        raise keys.mistake("missing", f"`missing` is past the limit of {MAX_MISSING} values; use `valid`")
    patterns = [pattern for text in texts if (pattern := bit_pattern(text, kind, size)) is not None]
    if len(patterns) < len(texts):
        raise keys.mistake("missing", f"`missing` does not fit a {kind}; write its raw bits, as in 0xFFFF")
    return frozenset(patterns)
