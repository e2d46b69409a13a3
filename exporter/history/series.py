"""From the raw values of a log to the samples of the live series."""

import logging
import time
from collections.abc import Sequence
from itertools import pairwise

from exporter.bus.errors import BusError
from exporter.collector.unit import Unit
from exporter.history.falls import Sample, without_glitches
from exporter.history.family import Trace
from exporter.history.session import Session, is_refusal
from exporter.history.times import iso
from exporter.history.window import Window
from exporter.profiles.model import Point
from exporter.profiles.scaling import Scaling, scaling
from exporter.registers.codec import reader

log = logging.getLogger(__name__)


async def samples_of(session: Session, trace: Trace, window: Window) -> list[Sample]:
    """Those in the window that can be believed. A warning says what is left out."""
    unit, point, _ = trace
    owner = session.title(point.circuit(unit.number))
    title = " ".join([f"{owner}: {point.metric.name}", *map("=".join, point.labels)])
    lookup = unit.scope.lookup(point.variables)
    if not (scaled := scaling(point, lookup)):
        log.warning("%s is left out: the meter gives no valid scale for it", title)
        return []
    samples = _plausible(title, trace, scaled)
    if not samples or point.metric.type != "counter":
        return [sample for sample in samples if window.holds(sample[0])]
    rollover = float(point.rollover(lookup) * scaled.scale) if point.rollover else None
    total = await present_value(session, unit, point, scaled)
    believed = without_glitches(samples, None if total is None else (time.time(), total), rollover)
    _warn(title, samples, believed, "would be a false fall or leap")
    samples = [sample for sample in believed if window.holds(sample[0])]
    for (_, before), (moment, value) in pairwise(samples):
        if value < before:
            log.warning("%s was reset or rolled over by %s", title, iso(moment))
    return samples


async def present_value(session: Session, unit: Unit, point: Point, scaled: Scaling) -> float | None:
    """What the point's registers hold now, if the meter gives it."""
    place, timing = point.field, session.meter.config.profile.timing
    try:
        data = await session.persist(lambda: session.bus.read(unit.access.unit, place.span, timing))
    except BusError as error:
        if not is_refusal(error):
            raise
        return None
    raw = reader(place, place.span)(data)
    return value if raw is not None and (value := scaled.apply(raw)) == value else None


def _plausible(title: str, trace: Trace, scaled: Scaling) -> list[Sample]:
    """In the order of time, with the last word on each millisecond."""
    by_time = {round(moment, 3): scaled.apply(raw) for moment, raw in trace.samples}
    samples, now = sorted(by_time.items()), time.time()
    past = [sample for sample in samples if sample[0] <= now]
    _warn(title, samples, past, "are in the future; check the meter's clock and `timezone`")
    valid = [sample for sample in past if sample[1] == sample[1]]
    _warn(title, past, valid, "have values that the meter cannot mean")
    return valid


def _warn(title: str, samples: Sequence[Sample], kept: Sequence[Sample], why: str) -> None:
    if count := len(samples) - len(kept):
        first = min(set(samples) - set(kept))[0]
        log.warning("%s: left out %d samples from %s on, which %s", title, count, iso(first), why)
