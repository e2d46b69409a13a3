"""A log's local times as Unix time, across the changes of daylight saving."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from itertools import groupby, pairwise

from exporter.collector.clock import instants


def local_seconds(moment: float, zone: tzinfo) -> float:
    """What a clock in the zone shows at a Unix time, in seconds since 1970."""
    return datetime.fromtimestamp(moment, zone).replace(tzinfo=UTC).timestamp()


def standard_midnight(day: date, zone: tzinfo) -> float:
    """When the day begins on a clock that never moves to summer time."""
    return datetime(day.year, day.month, day.day, tzinfo=_standard_on(day, zone)).timestamp()


def standard_zone(moment: float, zone: tzinfo) -> tzinfo:
    """The zone as it would be at that moment without summer time."""
    return _standard_on(datetime.fromtimestamp(moment, zone).date(), zone)


def _standard_on(day: date, zone: tzinfo) -> tzinfo:
    noon = datetime(day.year, day.month, day.day, 12, tzinfo=zone)
    # Ireland's law calls its summer time the standard, and its winter a negative saving.
    winter = noon.replace(month=1, day=15)
    chosen = winter if (winter.dst() or timedelta()) < timedelta() else noon
    return timezone((chosen.utcoffset() or timedelta()) - max(chosen.dst() or timedelta(), timedelta()))


def to_utc(
    stamps: Sequence[float], zone: tzinfo, is_periodic: bool, clock_changes: Collection[int] = ()
) -> list[float | None]:
    """The Unix times of wall-clock stamps, given in the order of their recording; None where in doubt.

    `clock_changes` are the indexes of any records that say that the clock was moved.
    """
    meanings = [_meanings(stamp, zone) for stamp in stamps]
    for at, (stamp, following) in enumerate(pairwise(stamps)):
        # A record made just as the clock goes back can bear the hour's end.
        if (
            following < stamp
            and len(meanings[at]) == 1
            and len(just_before := _meanings(stamp - 1, zone)) > 1
        ):
            meanings[at] = tuple(moment + 1 for moment in just_before)
    times = [each[-1] if each else None for each in meanings]
    # In a periodic log, even the same second twice means that the clock went back.
    least_step = 1 if is_periodic else 0
    for is_repeated, group in groupby(range(len(stamps)), lambda at: len(meanings[at]) > 1):
        if is_repeated:
            run = list(group)
            turn = _turn(stamps, run, least_step, clock_changes)
            if turn is None and is_periodic:
                turn = _turn_at_edge(run, len(stamps))
            for at in run:
                times[at] = None if turn is None else meanings[at][at >= turn]
    return times


def in_order(times: Sequence[float]) -> list[int]:
    """The indexes of the most times that rise. The others were stamped by a clock that was wrong."""
    ends: list[int] = []
    before: list[int | None] = []
    for at, moment in enumerate(times):
        place = bisect_left(ends, moment, key=times.__getitem__)
        before.append(ends[place - 1] if place else None)
        ends[place : place + 1] = [at]
    chain, last = [], ends[-1] if ends else None
    while last is not None:
        chain.append(last)
        last = before[last]
    return chain[::-1]


def iso(moment: float, suffix: str = "Z") -> str:
    stamp = datetime.fromtimestamp(round(moment, 3), UTC).replace(tzinfo=None)
    return stamp.isoformat(timespec="milliseconds" if stamp.microsecond else "seconds") + suffix


def _meanings(stamp: float, zone: tzinfo) -> tuple[float, ...]:
    """One Unix time, or two in the hour that is repeated, or none in the hour that is skipped."""
    early, late = instants(stamp, zone)
    if early == late:
        return (early,)
    if abs(local_seconds(early, zone) - stamp) < 1:
        return early, late
    # A record made just as the clock goes forward can bear the skipped hour's start.
    return (late,) if len(set(instants(stamp - 1, zone))) == 1 else ()


def _turn(stamps: Sequence[float], run: list[int], least_step: int, changes: Collection[int]) -> int | None:
    """The first record after the clock went back, if the records show it."""
    steps = [(stamps[at] - stamps[at - 1], at) for at in run if at]
    if steps and min(steps)[0] < least_step:
        return min(steps)[1]
    # A change is stamped either as the hour ends or as it begins again.
    return next((at + (stamps[at] % 3600 > 3500) for at in run if at in changes), None)


def _turn_at_edge(run: list[int], count: int) -> int | None:
    """A log that ends in the repeated hour has not yet turned; one that begins in it has."""
    begins, ends = run[0] == 0, run[-1] == count - 1
    return None if begins == ends else count if ends else 0
