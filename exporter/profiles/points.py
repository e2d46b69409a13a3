"""Expand a profile's rows into points."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import product
from math import prod

from exporter.documents.document import MAX_MISTAKES
from exporter.documents.mistakes import BadFile, unknown
from exporter.profiles.ceilings import MAX_LABELS, MAX_POINTS, Tally
from exporter.profiles.model import Point
from exporter.profiles.naming import labels_of, metric_of
from exporter.profiles.scaling import scaling
from exporter.profiles.schema import FieldEntry, PlusEntry, PointEntry
from exporter.profiles.scope import lookup_in
from exporter.profiles.source import Abandoned, Keys, Source
from exporter.profiles.vocabulary import LABEL_VALUES
from exporter.registers.fields import Field, Span, registers_of
from exporter.registers.planner import Rules

_ARITHMETIC = ("scale", "offset", "span", "value", "plus", "rollover")


def expand(
    source: Source, entries: list[PointEntry], known: Collection[str], rules: Rules, main_rules: Rules | None
) -> dict[Point, Keys]:
    """A section's points, each with the keys that it came from. Only sub-meters have `main_rules`."""
    copies = (source.entry.submeters.count or 1) if main_rules and source.entry.submeters else 1
    points: dict[Point, Keys] = {}
    tally, abandoned = Tally(copies), 0
    for keys in _rows(source, entries, ()):
        try:
            for point in _points(source, keys, known):
                if limit := tally.add(point):
                    source.document.note(keys.line, f"is past the limit of {limit}; split the profile")
                    raise BadFile(source.document.mistakes)
                if not main_rules and (point.is_on_main or "load" in point.variables):
                    raise keys.mistake("each", "`each: load` and `main_stride` belong under `submeters`")
                if main_rules and point.is_on_main:
                    for shift in map(point.shift, range(1, copies + 1)):
                        span = point.extent._replace(address=point.extent.address + shift)
                        source.check_place(keys, span, main_rules)
                else:
                    source.check_place(keys, point.extent, rules)
                points[point] = keys
        except Abandoned:
            # One mistake in a group fails each of its rows, of which there may be very many.
            if (abandoned := abandoned + 1) > MAX_MISTAKES:
                raise BadFile(source.document.mistakes) from None
    return points


def _rows(source: Source, entries: list[PointEntry], groups: tuple[FieldEntry, ...]) -> Iterator[Keys]:
    for entry in entries:
        if entry.points is None:
            yield Keys(source.document, (*groups, entry))
        else:
            yield from _rows(source, entry.points, (*groups, entry))


def _points(source: Source, keys: Keys, settings: Collection[str]) -> Iterator[Point]:
    _check_keys(keys)
    metric, counts = metric_of(keys), _counts(keys)
    known = [*settings, *counts]
    conditioned = [entry for entry in keys.chain if isinstance(entry, PointEntry) and entry.when]
    first = Point(
        metric=metric,
        group=keys["group"] or metric.group,
        field=source.field(keys, 0),
        labels=(),
        variables={},
        conditions=tuple(source.formula(entry, "when", str(entry.when), known) for entry in conditioned),
        scale=source.optional(keys, "scale", known),
        offset=source.optional(keys, "offset", known),
        valid=source.bounds(keys, "valid", known),
        span=source.bounds(keys, "span", known),
        value=source.optional(keys, "value", [*known, "raw"]),
        plus=None,
        rollover=source.optional(keys, "rollover", known),
        main_stride=keys["main_stride"],
        is_alone=bool(keys["alone"]),
        plus_times=keys["plus"].times if isinstance(keys["plus"], PlusEntry) else 1,
    )
    _check_scaling(keys, first)
    # Without a step, a row of bits runs through one word.
    by_bit = first.field.bits if keys["step"] is None and isinstance(keys["address"], int) else None
    addresses = _addresses(keys, counts, 0 if by_bit else first.field.span.size)
    for index, numbers in enumerate(product(*(range(1, count + 1) for count in counts.values()))):
        variables, address = dict(zip(counts, numbers, strict=True)), addresses[index] + (keys["shift"] or 0)
        field = source.field(keys, address, index * by_bit[1] if by_bit else 0)
        plus = None if keys["plus"] is None else _plus(source, keys, address - addresses[0])
        labels = labels_of(keys, metric, variables, has_circuits=source.entry.submeters is not None)
        yield replace(first, field=field, plus=plus, labels=labels, variables=variables)


def _plus(source: Source, keys: Keys, shift: int) -> Field:
    if not isinstance(plus := keys["plus"], PlusEntry):
        return source.field(keys, plus + shift)
    keys.skip_if_faulty(plus, "address", "type", "times")
    first = source.field(keys, 0)
    if plus.type in (None, first.type):
        return source.field(keys, plus.address + shift)
    if plus.type in ("text", "clock") or first.bits or first.is_float != plus.type.startswith("f"):
        raise keys.mistake("plus", "the parts of a sum are both whole numbers or both floats; mend `type`")
    span = Span(first.span.table, plus.address + shift, registers_of(plus.type))
    return Field(span, plus.type, first.order)


def _check_keys(keys: Keys) -> None:
    # The row's other mistakes may be only the shadow of these.
    if any(map(keys.is_faulty, ("each", "step", "labels", "type"))):
        raise Abandoned
    if key := next((key for key in ("address", "metric") if keys[key] is None), None):
        raise Abandoned if keys.is_faulty(key) else keys.mistake(key, f"a point needs {key!r}; add it")
    if keys["type"] != "text":
        keys.refuse("a number", "label")
    elif key := next((key for key in (*_ARITHMETIC, "valid", "main_stride") if keys[key] is not None), None):
        raise keys.mistake(
            key, f"`{key}` does not apply to text; remove it, or move the text out of its group"
        )
    if keys["alone"] and keys["main_stride"] is not None:
        raise keys.mistake("alone", "`alone` does not go with `main_stride`; remove one")
    if keys["span"] and (not keys["valid"] or keys["offset"]):
        raise keys.mistake("span", "`span` maps the raw range `valid`; give that, and no `offset`")
    if keys["plus"] is not None and keys["rollover"]:
        raise keys.mistake("plus", "a sum has no one `rollover`; remove it, or serve the two parts apart")


def _check_scaling(keys: Keys, point: Point) -> None:
    """Refuse now what would be withheld at every poll."""
    fixed = replace(point, value=None)
    if not any(each.names for each in fixed.scaling) and not scaling(fixed, lookup_in()):
        given = [key for key in ("scale", "offset", "valid", "span", "rollover") if keys[key]]
        cure = "write numbers like 0.1, a scale that is not 0, and a range as [lowest, highest]"
        raise keys.mistake(given[0], f"no reading can come of this {' and '.join(given)}; {cure}")


def _counts(keys: Keys) -> dict[str, int]:
    """How often the row repeats over each variable, the slowest first."""
    each = keys["each"]
    if isinstance(each, str):
        if (name := each.strip().lower()) not in (named := [*LABEL_VALUES, "load"]):
            raise keys.mistake("each", f"{unknown('row', each, named)} Or give a count, as in {{tariff: 4}}")
        return {name: 3}
    counts: dict[str, int] = dict(each or {})
    if any(counts.get(name, 0) > 3 for name in (*LABEL_VALUES, "load")):
        raise keys.mistake("each", "`each` repeats too often; there are 3 phases, lines or loads at most")
    if len(counts) > MAX_LABELS or prod(counts.values()) > MAX_POINTS:
        raise keys.mistake(
            "each", f"`each` is past the limit of {MAX_POINTS:,} points or {MAX_LABELS} labels; use fewer"
        )
    return counts


def _addresses(keys: Keys, counts: dict[str, int], size: int) -> list[int]:
    """A list of addresses stands for the first variable of `each`; the others go by `step`."""
    starts, step, stepped = keys["address"], keys["step"], list(counts.items())
    if not isinstance(starts, list):
        starts = [starts]
    elif len(starts) != (wanted := stepped.pop(0)[1] if stepped else 1):
        raise keys.mistake("address", f"`each` repeats {wanted} times, so give {wanted} addresses or one")
    steps = step if isinstance(step, dict) else {}
    for name in steps.keys() - counts.keys():
        raise keys.mistake("step", f"step: {unknown('variable', name, counts)}")
    distances, stride = [0], step if isinstance(step, int) else size
    for name, count in reversed(stepped):
        stride = steps.get(name, stride)
        distances = [inner + index * stride for index in range(count) for inner in distances]
        stride *= count
    return [start + distance for start in starts for distance in distances]
