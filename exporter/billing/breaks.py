"""The steps of a total that are not energy, or may not be."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from exporter.billing.hours import SMALLEST_LEAP, SPEED_UP, SUDDEN_PACE, Hours, busy_pace
from exporter.billing.readings import HOUR, Reading


class Kind(Enum):
    # Not counted.
    RESET = auto()
    LEAP = auto()
    # Counted. A glitch goes away and comes back, and only its two ends are believed.
    STEEP = auto()
    GLITCH = auto()


class Break(NamedTuple):
    kind: Kind
    before: Reading
    after: Reading

    @property
    def is_counted(self) -> bool:
        return self.kind in (Kind.STEEP, Kind.GLITCH)


class _Step(NamedTuple):
    before: Reading
    after: Reading
    # How long the total had stood still. A meter may refresh it seldom, or count in large steps.
    seconds: float

    @property
    def rise(self) -> float:
        return self.after.value - self.before.value


def find_breaks(stretches: Iterable[Sequence[Reading]], hours: Hours) -> list[Break]:
    """Judge stretches of consecutive readings, given the total's value at each hour."""
    pace = busy_pace(hours)
    found: list[Break] = []
    waiting: _Step | None = None
    for step, pace_there in (odd for stretch in stretches for odd in _odd_steps(stretch, pace)):
        if waiting and _undoes(step, waiting, pace_there):
            if found and found[-1].before == waiting.before:
                found.pop()
            found.append(Break(Kind.GLITCH, waiting.before, step.after))
            waiting = None
            continue
        if kind := _kind(step, pace, hours):
            found.append(Break(kind, step.before, step.after))
        waiting = step
    return found


def _odd_steps(readings: Sequence[Reading], pace: float) -> Iterator[tuple[_Step, float]]:
    """The falls, and the rises far beyond both the busy hour and the rises next to them."""
    steps, since = [], readings[0].time
    for before, after in pairwise(readings):
        if after.value != before.value:
            steps.append(_Step(before, after, max(after.time - since, 1)))
            since = after.time
    paces = [0, *(step.rise / step.seconds for step in steps), 0]
    for at, step in enumerate(steps):
        pace_there = max(pace, paces[at], paces[at + 2])
        if step.rise < 0 or step.rise > SPEED_UP * pace_there * step.seconds:
            yield step, pace_there


def _kind(step: _Step, pace: float, hours: Hours) -> Kind | None:
    if step.rise < 0:
        return Kind.RESET
    if step.rise <= max(SMALLEST_LEAP, SPEED_UP * pace * HOUR):
        return None
    is_sudden = step.rise > SUDDEN_PACE * (step.after.time - step.before.time)
    # A total that was stuck catches up all at once.
    stuck_since = next((moment for moment, value in hours if value == step.before.value), step.after.time)
    is_catching_up = step.rise <= SPEED_UP * pace * (step.after.time - stuck_since)
    return Kind.LEAP if is_sudden and not is_catching_up else Kind.STEEP


def _undoes(step: _Step, earlier: _Step, pace: float) -> bool:
    rise, seconds = step.after.value - earlier.before.value, step.after.time - earlier.before.time
    return step.rise * earlier.rise < 0 and 0 <= rise <= max(SMALLEST_LEAP, SPEED_UP * pace * seconds)
