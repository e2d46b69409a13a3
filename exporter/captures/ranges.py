"""Ranges of registers that a user asks for, and the reads that cover them."""

import re
from collections.abc import Iterable, Iterator

from exporter.documents.mistakes import quoted, unknown
from exporter.documents.scalars import parse_whole
from exporter.registers.fields import TABLES, Span

MOST_REGISTERS = 10_000
_RANGE = re.compile(r"(?:([a-z]+)[: ] *)?([0-9]\w*)(?: *- *([0-9]\w*))?")


def parse_range(text: str) -> Span:
    """As a span prints, or with a colon. Without a table it is of holding registers."""
    if not (found := _RANGE.fullmatch(text.strip().lower())):
        raise ValueError(f"{quoted(text)} is no range; write one like holding:0-99 or input:0x100-0x17F")
    table, first, last = found[1] or "holding", parse_whole(found[2]), parse_whole(found[3] or found[2])
    if table not in TABLES:
        raise ValueError(unknown("table", table, TABLES))
    if not first <= last <= 0xFFFF:
        raise ValueError(f"{quoted(text)} is no range; write the first address and the last, from 0 to 65535")
    return Span(TABLES[table], first, last - first + 1)


def without(span: Span, holes: Iterable[Span]) -> Iterator[Span]:
    start = span.address
    for hole in sorted(hole for hole in holes if hole.overlaps(span)):
        if hole.address > start:
            yield Span(span.table, start, hole.address - start)
        start = max(start, hole.end)
    if start < span.end:
        yield Span(span.table, start, span.end - start)


def pieces(span: Span, most: int) -> list[Span]:
    """Of an even length where that can be, since many meters part no pair of registers."""
    step = max(1, most - most % 2)
    return [Span(span.table, at, min(step, span.end - at)) for at in range(span.address, span.end, step)]
