"""One total may be stored as several series: one for each replica, `instance` and set of labels."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

HOUR, DAY = 3600, 86400
# A reading this old still counts as present, and a replica may lag by as much.
FRESH = 900

# A series' labels.
Source = tuple[tuple[str, str], ...]


class Key(NamedTuple):
    """What makes two series the same meter or circuit."""

    site: Source
    meter: str
    circuit: str

    @property
    def title(self) -> str:
        return f"{self.meter}/{self.circuit}" if self.circuit else self.meter


class Reading(NamedTuple):
    time: float
    value: float
    source: Source


def latest(readings: Sequence[Reading]) -> Reading:
    """The last of readings in order of time, unless another replica has already seen further."""
    last_of_each = {reading.source: reading for reading in readings}.values()
    ahead = [reading for reading in last_of_each if _lags(readings[-1], reading)]
    return max(ahead, key=lambda reading: (reading.value, reading.time), default=readings[-1])


def followed(first: Reading, readings: Sequence[Reading]) -> list[Reading]:
    """`first` and the readings after it, from one series for as long as that goes on.

    Two replicas read a meter at different moments, so their samples in turn would rise and fall.
    """
    next_times: dict[Source, list[float]] = {}
    later = [reading for reading in readings if reading.time > first.time]
    for reading in reversed(later):
        next_times.setdefault(reading.source, []).append(reading.time)
    kept = [first]
    for reading in later:
        next_times[reading.source].pop()
        last = kept[-1]
        if reading.source != last.source:
            coming = next_times.get(last.source)
            if (coming and coming[-1] - reading.time <= FRESH) or _lags(reading, last):
                continue
        kept.append(reading)
    return kept


def disagree(readings: Iterable[Reading]) -> bool:
    """Whether two series ran side by side with totals too far apart to be one meter's."""
    by_source: dict[Source, list[Reading]] = {}
    for reading in readings:
        by_source.setdefault(reading.source, []).append(reading)
    for one, other in combinations(by_source.values(), 2):
        if one[0].time <= other[-1].time and other[0].time <= one[-1].time:
            values = [reading.value for reading in one], [reading.value for reading in other]
            if are_apart(*values, margin=max(map(max, values)) / 100):
                return True
    return False


def are_apart(one: Sequence[float], other: Sequence[float], margin: float = 0) -> bool:
    """Whether the ranges of two lists of watt-hours lie more than the margin and 1 kWh apart."""
    return max(min(one) - max(other), min(other) - max(one)) > max(margin, 1000)


def _lags(reading: Reading, earlier: Reading) -> bool:
    return (
        reading.source != earlier.source
        and reading.time - earlier.time <= FRESH
        and earlier.value / 2 < reading.value < earlier.value
    )
