"""Fit logged samples into the gaps of a live series.

Live samples lag the meter by a few seconds. A logged sample among them is then higher than the next live
one, which Prometheus takes for a reset. So only gaps are filled, and only with values between their ends.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from exporter.history.falls import Sample


class Stretch(NamedTuple):
    """A few minutes, `start < time <= end`, in which a live series has samples."""

    start: float
    end: float
    lowest: float
    last: float
    labels: Mapping[str, str]


class Filling(NamedTuple):
    """What goes into one gap."""

    # Those of the live series that it continues, or else leads into. None if there is no live series.
    labels: Mapping[str, str] | None
    samples: list[Sample]
    # How many more lie in the gap, but would make the total fall.
    misfits: int


def fillings(logged: Iterable[Sample], live: Sequence[Stretch], is_counter: bool) -> Iterator[Filling]:
    """Both are in the order of time."""
    ends = [stretch.end for stretch in live]
    for at, group in groupby(logged, lambda sample: bisect_left(ends, sample[0])):
        before, after = live[at - 1] if at else None, live[at] if at < len(live) else None
        if inside := [sample for sample in group if not after or sample[0] <= after.start]:
            floor, ceiling = before.last if before else -math.inf, after.lowest if after else math.inf
            kept = _between(inside, floor, ceiling) if is_counter else inside
            neighbour = before or after
            yield Filling(neighbour.labels if neighbour else None, kept, len(inside) - len(kept))


def _between(samples: list[Sample], floor: float, ceiling: float) -> list[Sample]:
    """The samples that add no fall to a total that goes from `floor` to `ceiling`."""
    runs = _rising_runs(samples)
    first = [sample for sample in runs[0] if sample[1] >= floor]
    last = [sample for sample in runs[-1] if sample[1] <= ceiling]
    is_closed = math.isfinite(floor) and math.isfinite(ceiling)
    if floor > ceiling:
        # The live total was reset in the gap, and that stays the only fall.
        return first + last if runs[1:] else first or last
    if is_closed or not runs[1:]:
        return [sample for sample in first if sample[1] <= ceiling]
    # Before or after all live samples, the log alone knows of a reset or a rollover.
    return [*first, *(sample for run in runs[1:-1] for sample in run), *last]


def _rising_runs(samples: list[Sample]) -> list[list[Sample]]:
    runs = [samples[:1]]
    for sample in samples[1:]:
        if sample[1] < runs[-1][-1][1]:
            runs.append([])
        runs[-1].append(sample)
    return runs
