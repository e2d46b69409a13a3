"""What a total's hourly values show: its usual pace, and the hours that need a closer look."""

from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise

from exporter.billing.archive import Tracks
from exporter.billing.readings import HOUR, are_apart

# As in the exporter's guard, a rise is sudden beyond 1 MW, and steep beyond four times the meter's pace.
SUDDEN_PACE, SPEED_UP = 1e6 / HOUR, 4
SMALLEST_LEAP = SUDDEN_PACE * 60

Window = tuple[float, float]
Hours = list[tuple[float, float]]


def highest_by_hour(tracks: Tracks) -> Hours:
    pairs = (pair for track in tracks.values() for pair in zip(track.times, track.values, strict=True))
    return list(dict(sorted(pairs)).items())


def busy_pace(hours: Hours) -> float:
    """Watt-hours a second in a busy hour. The busiest few are left out, since leaps are among them."""
    rises = sorted([b - a for (s, a), (t, b) in pairwise(hours) if t - s <= HOUR and b >= a], reverse=True)
    left_out = 1 + max(len(rises) // 100, min(len(rises) // 4, 7))
    return rises[left_out] / HOUR if len(rises) > left_out else 0


def odd_windows(hours: Hours, pace: float) -> Iterator[Window]:
    """Where the total falls, rises steeply, or gets back to where it fell from."""
    fell_from = None
    least = max(SMALLEST_LEAP, SPEED_UP * pace * HOUR)
    for (then, before), (now, after) in pairwise(hours):
        if after < before:
            fell_from = max(before, fell_from or 0)
        elif fell_from is not None and after >= fell_from:
            fell_from = None
        elif after - before <= least or after - before <= SPEED_UP * pace * (now - then - HOUR):
            continue
        # An hour's value was read at some time in the hour before.
        yield then - HOUR, now


def are_two_meters(tracks: Tracks, start: float) -> bool:
    """Whether two series ran side by side for three hours, and never came near each other."""
    series = [
        dict(zip(track.times, track.values, strict=True)) for track in tracks.values() if len(tracks) > 1
    ]
    for one, other in combinations(series, 2):
        shared = {moment for moment in one.keys() & other.keys() if moment > start}
        for moment in shared:
            three = moment - HOUR, moment, moment + HOUR
            if shared.issuperset(three) and are_apart([one[at] for at in three], [other[at] for at in three]):
                return True
    return False


def joined(windows: Iterable[Window]) -> list[Window]:
    whole: list[Window] = []
    for after, until in sorted(windows):
        if whole and after <= whole[-1][1]:
            whole[-1] = whole[-1][0], max(until, whole[-1][1])
        elif after < until:
            whole.append((after, until))
    return whole
