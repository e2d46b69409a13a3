"""Cover the wanted registers with the reads that take the least time on the wire."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

from exporter.registers.fields import Span


@dataclass(frozen=True)
class Rules:
    """What a meter lets one request read."""

    max_registers: int = 125
    # A read stays inside one block. Outside every block, only adjoining registers are merged.
    blocks: tuple[Span, ...] = ()
    # Here a read starts at an even distance from the span's start, and has an even length.
    paired: tuple[Span, ...] = ()
    secret: tuple[Span, ...] = ()
    # Learned from refusals: (table, address) pairs that a read may start at but not run into.
    cuts: frozenset[tuple[int, int]] = frozenset()
    # Each of these gets a request of its own, since a longer reply holds something else there.
    alone: tuple[Span, ...] = ()

    def brings(self, read: Span, span: Span) -> bool:
        """Whether the reply to `read` holds the value at `span`."""
        return read == span if span in self.alone else read.holds(span)

    def block_of(self, span: Span) -> Span | None:
        return next((block for block in self.blocks if block.holds(span)), None)

    def aligned(self, span: Span) -> Span:
        for pairs in self.paired:
            if pairs.overlaps(span):
                start = span.address - (span.address - pairs.address) % 2
                return Span(span.table, start, span.end - start + (span.end - start) % 2)
        return span

    def allows(self, read: Span) -> bool:
        """Whether the read is short enough, and clear of secrets and cuts."""
        return (
            read.size <= self.max_registers
            and not any(read.overlaps(secret) for secret in self.secret)
            and not any(table == read.table and read.address < at < read.end for table, at in self.cuts)
        )

    def cut(self, table: int, address: int) -> "Rules":
        return replace(self, cuts=self.cuts | {(table, address)})

    def avoiding(self, span: Span) -> "Rules":
        return replace(self, secret=(*self.secret, span))


@dataclass(frozen=True)
class Cost:
    """Seconds of the line's time: for a request whatever its size, and for each byte of data."""

    request: float
    byte: float

    def of(self, read: Span) -> float:
        return self.request + self.byte * read.byte_count


def plan(wanted: Iterable[Span], rules: Rules, cost: Cost) -> tuple[Span, ...]:
    """The cheapest reads such that each wanted span lies whole inside one of them."""
    wanted = set(wanted)
    alone = wanted.intersection(rules.alone)
    spans = _outermost(rules.aligned(span) for span in wanted - alone)
    blocks = [rules.block_of(span) for span in spans]
    # best[n] covers the first n spans: its cost, and the first span of its last read.
    best = [(0.0, 0)]
    for last, final in enumerate(spans):
        choices = [(best[last][0] + cost.of(final), last)]
        for first in range(last - 1, -1, -1):
            read = spans[first].joined(final)
            adjoins = spans[first].table == final.table and spans[first].end >= spans[first + 1].address
            if blocks[first] != blocks[last] or not (blocks[last] or adjoins) or not rules.allows(read):
                break
            choices.append((best[first][0] + cost.of(read), first))
        best.append(min(choices))
    reads, end = [], len(spans)
    while end:
        first = best[end][1]
        reads.append(spans[first].joined(spans[end - 1]))
        end = first
    return tuple(sorted({*reads, *alone}))


def halves(read: Span, wanted: Iterable[Span], rules: Rules) -> tuple[Span, Span] | None:
    """A refused read in two, parted at its widest gap or else in the middle. None if it is one value."""
    spans = _outermost(rules.aligned(span) for span in wanted if read.holds(span))
    if len(spans) < 2:
        return None
    middle = read.address + read.size / 2
    before, after = max(pairwise(spans), key=lambda p: (p[1].address - p[0].end, -abs(p[1].address - middle)))
    return spans[0].joined(before), after.joined(spans[-1])


def _outermost(spans: Iterable[Span]) -> list[Span]:
    """The spans in order, without those that lie inside another."""
    kept: list[Span] = []
    for span in sorted(set(spans), key=lambda span: (span.table, span.address, -span.size)):
        if not (kept and kept[-1].holds(span)):
            kept.append(span)
    return kept
