"""The reads that serve one unit, with their decoders. Meters that are set alike share one layout."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from exporter.profiles.formula import exact
from exporter.profiles.limits import limits_of
from exporter.profiles.model import Point, Setting
from exporter.profiles.scaling import Scaling, scaling
from exporter.profiles.scope import Scope, lookup_in
from exporter.profiles.selection import Selection
from exporter.profiles.texts import labelled, text_reader
from exporter.profiles.vocabulary import FAST_GROUPS
from exporter.registers.codec import Raw, Reader, all_at_once, reader
from exporter.registers.fields import Span
from exporter.registers.planner import Cost, Rules, plan


class Read:
    """The points that one request brings, and the scales that come with them."""

    def __init__(
        self,
        span: Span,
        points: Iterable[Point],
        live: Iterable[Setting] = (),
        shift: int = 0,
        tied: Mapping[Point, Span] | None = None,
    ) -> None:
        """`tied` is for a surveyed device: each point with its scales, which may never be parted."""
        self.span, self.points = span, tuple(points)
        start = _moved(span, -shift)
        self.readers = tuple(_reader(point, start, tied is not None) for point in self.points)
        fields = [] if any(point.plus for point in self.points) else [point.field for point in self.points]
        self.raws = all_at_once(fields, start) or self._one_by_one
        self.limits = tuple(limits_of(point.metric) for point in self.points)
        self.live = tuple((setting, reader(setting.fields[0], span)) for setting in live)
        # What a refused read may be split into.
        own = (tied[point] if tied else _moved(point.extent, shift) for point in self.points)
        self.values = (*own, *(setting.extent for setting, _ in self.live))
        self._names = tuple({name for point in self.points for each in point.scaling for name in each.names})

    def scalings(self, scope: Scope) -> tuple[Scaling | None, ...]:
        return _scalings(self.points, tuple((name, scope.get(name)) for name in self._names))

    def _one_by_one(self, data: bytes) -> Sequence[Raw]:
        return [raw_of(data) for raw_of in self.readers]


@dataclass(frozen=True, eq=False)
class Layout:
    fast: tuple[Read, ...] = ()
    slow: tuple[Read, ...] = ()
    # A sub-meter's points that the main unit holds.
    on_main: tuple[Point, ...] = ()
    # Scales that need a request of their own.
    settings: frozenset[Setting] = frozenset()
    # A surveyed device's points that are left out, since no one read brings their scales too.
    untied: tuple[Point, ...] = ()

    @property
    def points(self) -> list[Point]:
        return [*(point for read in (*self.fast, *self.slow) for point in read.points), *self.on_main]

    @cached_property
    def places(self) -> dict[Point, int]:
        """Where each point is in `points`."""
        return {point: at for at, point in enumerate(self.points)}


def lay_out(selection: Selection, scope: Scope, rules: Rules, refused: frozenset[Span], cost: Cost) -> Layout:
    deciding = tuple((name, scope.get(name)) for name in selection.deciding)
    return _layout(selection, deciding, rules, refused, cost)


@lru_cache(maxsize=256)
def main_reads(
    rows: tuple[tuple[int, tuple[Point, ...]], ...], rules: Rules, refused: frozenset[Span], cost: Cost
) -> list[tuple[Span, list[tuple[int, Read]]]]:
    """The reads of what a main unit holds for its sub-meters, each with every sub-meter's share."""
    waiting = {
        (number, point): _moved(point.extent, point.shift(number)) for number, row in rows for point in row
    }
    waiting = {key: span for key, span in waiting.items() if not any(span.overlaps(each) for each in refused)}
    reads = []
    for span in plan(waiting.values(), rules, cost):
        shares: dict[tuple[int, int], list[Point]] = {}
        for number, point in [key for key, wanted in waiting.items() if span.holds(wanted)]:
            shares.setdefault((number, point.shift(number)), []).append(point)
            del waiting[number, point]
        reads.append((span, [(n, Read(span, points, shift=shift)) for (n, shift), points in shares.items()]))
    return reads


def _moved(span: Span, shift: int) -> Span:
    return span._replace(address=span.address + shift)


@lru_cache(maxsize=1024)
def settings_plan(settings: frozenset[Setting], rules: Rules, cost: Cost) -> tuple[Span, ...]:
    return plan((field.span for setting in settings for field in setting.fields), rules, cost)


@lru_cache(maxsize=1024)
def _layout(
    selection: Selection,
    deciding: tuple[tuple[str, Any], ...],
    rules: Rules,
    refused: frozenset[Span],
    cost: Cost,
) -> Layout:
    served: dict[object, Point] = {}
    for point in selection.points:
        lookup = lookup_in(point.variables, dict(deciding))
        if all(condition.or_none(lookup) for condition in point.conditions):
            # If the conditions of two points of one series both hold, the first wins.
            served.setdefault(point.series, labelled(point, lookup))
    on_main = tuple(point for point in served.values() if point.is_on_main)
    # A point that is only a part of what was refused gets a try of its own.
    own = [
        p for p in served.values() if not (p.is_on_main or any(map(rules.aligned(p.extent).holds, refused)))
    ]
    scales = {point: selection.settings_behind(point.scaling) for point in (*own, *on_main)}
    used = {setting for settings in scales.values() for setting in settings if not setting.is_list}
    runs = _runs({p.extent for p in own}.union(each.extent for each in used).difference(rules.alone))
    beside = {point: _beside(point.extent, scales[point] & used, rules, runs, refused) for point in own}
    longest = selection.section.rules.max_registers
    is_surveyed = selection.profile.survey != "none"
    waiting = {
        p: _tied(p.extent, beside[p], rules, refused, math.inf if is_surveyed else longest) for p in own
    }
    checks: list[Span] = []
    untied: tuple[Point, ...] = ()
    tied = dict(waiting) if is_surveyed else None
    if is_surveyed:
        # Such a device may change a scale, or move its values, between any two replies.
        untied = tuple(p for p in own if not all(waiting[p].holds(each.extent) for each in scales[p] & used))
        own = [p for p in own if p not in untied]
        waiting, blocks = {p: waiting[p] for p in own}, {rules.block_of(p.extent) for p in own}
        checks = [each.extent for each in selection.identity if rules.block_of(each.extent) in blocks]
        checks = [span for span in checks if not any(map(span.overlaps, refused))]

    def reads(wanted: Iterable[Span]) -> tuple[Read, ...]:
        made = []
        for span in plan(wanted, rules, cost):
            # A slow point inside a fast read costs nothing more.
            inside = [point for point, place in waiting.items() if rules.brings(span, place)]
            live = (setting for setting in used if rules.brings(span, setting.extent))
            identity = (
                each for each in selection.identity if not each.is_list and rules.brings(span, each.extent)
            )
            made.append(Read(span, inside, {*live, *identity}, tied=tied))
            for point in inside:
                del waiting[point]
        return tuple(made)

    # Where a scale cannot be in the same request as power and energy, it is at least in the same poll.
    fast = reads([*checks, *(s for p in own if p.group in FAST_GROUPS for s in (waiting[p], *beside[p]))])
    slow = reads(list(waiting.values()))
    apart = {s for read in (*fast, *slow) for p in read.points for s in scales[p] - dict(read.live).keys()}
    apart.update(*(scales[point] for point in on_main))
    return Layout(fast, slow, on_main, frozenset(apart - {s for read in fast for s, _ in read.live}), untied)


def _runs(spans: Iterable[Span]) -> list[Span]:
    """The stretches that the spans fill without a gap."""
    runs: list[Span] = []
    for span in sorted(spans):
        adjoins = runs and runs[-1].table == span.table and span.address <= runs[-1].end
        runs.append(runs.pop().joined(span) if adjoins else span)
    return runs


def _is_in_one_run(joined: Span, rules: Rules, runs: list[Span]) -> bool:
    """Whether registers that are read anyway fill it, and no edge of a block crosses it."""
    crosses = any(block.overlaps(joined) and not block.holds(joined) for block in rules.blocks)
    return not crosses and any(run.holds(joined) for run in runs)


def _beside(
    span: Span, scales: frozenset[Setting], rules: Rules, runs: list[Span], refused: frozenset[Span]
) -> list[Span]:
    """Where the scales are that share a block with the span, or adjoin it."""
    block = rules.block_of(span)
    spans = (setting.extent for setting in scales if setting.extent.table == span.table)
    near = (s for s in spans if (block and block.holds(s)) or _is_in_one_run(span.joined(s), rules, runs))
    return sorted(scale for scale in near if not any(scale.overlaps(each) for each in refused))


def _tied(span: Span, scales: list[Span], rules: Rules, refused: frozenset[Span], longest: float) -> Span:
    """Stretch a span over its scales, so that one reply holds both. In a long block that would cost reads."""
    block = rules.block_of(span)
    for scale in () if span in rules.alone else scales:
        joined = span.joined(scale)
        is_free = not block or block.size <= longest or joined.size <= span.size + scale.size
        is_allowed = rules.allows(rules.aligned(joined)) and not any(
            joined.overlaps(each) for each in refused
        )
        if is_free and is_allowed and scale not in rules.alone:
            span = joined
    return span


@lru_cache(maxsize=1024)
def _scalings(points: tuple[Point, ...], values: tuple[tuple[str, Any], ...]) -> tuple[Scaling | None, ...]:
    named = dict(values)
    return tuple(scaling(point, lookup_in(point.variables, named)) for point in points)


def _reader(point: Point, read: Span, is_surveyed: bool = False) -> Reader:
    if is_surveyed and point.plus and 0 in point.field.missing:
        # A quadrant that has never counted reads 0. Only a sum of 0 is no value.
        field, plus = (replace(each, missing=each.missing - {0}) for each in (point.field, point.plus))
        summed = _reader(replace(point, field=field, plus=plus), read)
        return lambda data: summed(data) or None
    first = reader(point.field, read)
    if point.field.type == "text":
        return text_reader(point, first)
    if not point.plus:
        return first
    second, number = reader(point.plus, read), float if point.field.is_float else int

    def total(data: bytes) -> float | None:
        one: Any = first(data)
        other: Any = second(data)
        if one is None or other is None:
            return None
        return (
            number(exact(one) + point.plus_times * exact(other))
            if math.isfinite(2 * (one + other))
            else math.nan
        )

    return total
