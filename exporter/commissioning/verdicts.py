"""What `check` makes of a site that is valid: whether each bus copes, and what will be missing."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from exporter.commissioning.load import BusLoad, MeterLoad
from exporter.commissioning.plans import Plan
from exporter.commissioning.site_file import listed
from exporter.config.site import BusConfig
from exporter.profiles.corrections import NONE, Correction, corrected_points, of_unknown_unit
from exporter.profiles.units import duration

# Above this share of the wire, a retry or a silent meter makes polls late.
_BUSY = 0.8
_CURE = "collect less, raise the baud rate or split the bus"
# A unit, and each of the three loads that it may be split into.
_ALL_REVERSED = (Correction(is_reversed=True),) * 4


def verdict(bus: BusConfig, load: BusLoad) -> str:
    if bus.line.listen:
        return "no load; it only listens"
    if load.share > 1:
        word = "overloaded"
    elif any(each.own_share > 1 for each in load.meters):
        word = "but a meter is too slow for its interval"
    else:
        word = "no time to spare" if load.share > _BUSY else "fits"
    return f"{load.share:.0%} of the wire, {word}"


def bus_warnings(bus: BusConfig, load: BusLoad) -> Iterator[str]:
    names = {meter.unit: meter.name for meter in bus.meters}
    for each in load.meters:
        for unit in (each.meter.unit + part.offset for part in each.plan.units if part.offset):
            if unit in names:
                yield f"meter {names[unit]!r} may be a sub-meter of {each.meter.name!r}; check unit {unit}"
    if bus.line.listen:
        return
    if load.share > 1:
        longer = f"make the intervals {math.ceil(10 * load.share / _BUSY) / 10:g} times as long"
        yield f"bus {bus.name!r} cannot meet its intervals, at {load.share:.0%} load; {longer}, {_CURE}"
        return
    if load.share > _BUSY:
        yield f"bus {bus.name!r} has no time to spare, at {load.share:.0%} load; poll less often, {_CURE}"
    for each in load.meters:
        if each.own_share > 1:
            name, pause = each.meter.name, duration(each.meter.profile.timing.unit_gap)
            yield f"meter {name!r} cannot meet its intervals, with {pause} between its reads; lengthen them"


def correction_warnings(meters: Sequence[MeterLoad], most: int | None) -> Iterator[str]:
    """One for all the meters that lack the same. A list names at most `most`."""
    lost: dict[tuple[str, ...], list[str]] = defaultdict(list)
    untouched: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for each in meters:
        meter = each.meter
        corrections = {circuit: meter.correction_of(circuit) for circuit in ("", *meter.circuits)}
        for circuit, correction in corrections.items():
            is_said = meter.correction.is_reversed and circuit
            if correction.is_reversed and not is_said and (names := _lost(each.plan, circuit)):
                lost[names].append(f"{meter.name}/{circuit}" if circuit else meter.name)
        if set(corrections.values()) != {NONE} and (names := _untouched(each.plan)):
            untouched[names].append(meter.name)
    for names, places in lost.items():
        yield (
            f"with `reversed`, {listed(places, most)} cannot give {listed(names, most)};"
            " that takes turning the CTs round"
        )
    for names, places in untouched.items():
        yield (
            f"on {listed(places, most)}, no ratio or reversal applies to {listed(names, most)};"
            " if one should, end the metric's name in its unit, such as _watts"
        )


@lru_cache(maxsize=256)
def _lost(plan: Plan, circuit: str) -> tuple[str, ...]:
    """Energy totals first. A circuit that the plan lacks is taken to be like its others."""
    number = int(circuit.partition(".")[0] or 0)
    units = [unit for unit in plan.units if unit.number == number and circuit] or plan.units
    names: set[str] = set()
    for unit in units:
        kept = corrected_points(unit.points, _ALL_REVERSED)
        names |= {point.metric.name for point in unit.points} - {point.metric.name for point in kept}
    return tuple(sorted(names, key=lambda name: (not name.endswith("_total"), name)))


@lru_cache(maxsize=256)
def _untouched(plan: Plan) -> tuple[str, ...]:
    return tuple(of_unknown_unit(point.metric for unit in plan.units for point in unit.points))
