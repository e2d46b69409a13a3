"""One lifetime total over a period: its opening, its closing, and the breaks between."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain

from exporter.billing.archive import Archive, Tracks
from exporter.billing.breaks import Break, find_breaks
from exporter.billing.hours import Window, are_two_meters, busy_pace, highest_by_hour, joined, odd_windows
from exporter.billing.period import Period
from exporter.billing.readings import DAY, FRESH, HOUR, Key, Reading, disagree, followed, latest

HOURLY = "last_over_time({}[1h])"
_FALLS = "resets({}[2h]) > 0"
# A meter that was read this shortly before the period is missed if it is not read in it.
_EXPECTED_FOR = 7 * DAY


def kwh(reading: Reading) -> Decimal:
    """Rounded before any sum, so that periods add up exactly."""
    return Decimal(f"{reading.value:.3f}").scaleb(-3)


@dataclass
class Total:
    metric: str
    opening: Reading
    closing: Reading
    tracks: Tracks
    # Nothing was read at or before the period's start, so it opens with its first reading.
    is_new: bool = False
    is_two_meters: bool = False
    breaks: list[Break] = field(default_factory=list)

    @property
    def energy(self) -> Decimal:
        return self.energy_until(self.closing)

    def energy_until(self, reading: Reading) -> Decimal:
        """In kWh, since the opening."""
        counted, first, last = Decimal(0), self.opening, self.closing
        for each in self.breaks:
            if reading.time < each.after.time:
                last = each.before
                break
            counted += kwh(each.after if each.is_counted else each.before) - kwh(first)
            first = each.after
        if not (first.value <= reading.value <= last.value and first.time <= reading.time <= last.time):
            # It is from within a glitch, or from a replica on the other side of a break.
            reading = first if reading.time - first.time < last.time - reading.time else last
        return counted + kwh(reading) - kwh(first)


def read_totals(archive: Archive, metric: str, period: Period) -> dict[Key, Total]:
    totals = read_ends(archive, metric, period)
    first_hour = period.start + HOUR if period.end - period.start > HOUR else period.start
    falls = archive.hourly(_FALLS, metric, first_hour, period.end) if totals else {}
    windows = {key: _windows(total, falls.get(key, {}), period) for key, total in totals.items()}
    odd = [key for key, total in totals.items() if windows[key] and not total.is_two_meters]

    def look(key: Key) -> list[Break]:
        raw = [(window, archive.raw(metric, *window, {key}).get(key, [])) for window in windows[key]]
        stretches = filter(None, (_stretch(totals[key], *each, period) for each in raw))
        return find_breaks(stretches, highest_by_hour(totals[key].tracks))

    for key, breaks in zip(odd, archive.each("Looking at odd hours", look, odd), strict=True):
        totals[key].breaks = breaks
    return totals


def read_ends(archive: Archive, metric: str, period: Period) -> dict[Key, Total]:
    """Totals whose breaks are yet to be found."""
    start, end = period.start, period.end
    # A short period borrows its pace from the day before.
    tracks = archive.hourly(HOURLY, metric, min(start, end - DAY), end)
    keys = tracks.keys() | archive.present(metric, start - _EXPECTED_FOR, start).keys()
    openings, closings = (archive.last_readings(metric, moment, keys) for moment in (start, end))
    firsts = _first_readings(archive, metric, period, {k: tracks[k] for k in tracks.keys() - openings.keys()})
    totals: dict[Key, Total] = {}
    for key in closings.keys() & (openings.keys() | firsts.keys()):
        opening = latest(openings[key]) if key in openings else firsts[key]
        total = totals[key] = Total(
            metric, opening, latest(closings[key]), tracks.get(key, {}), key in firsts
        )
        is_split = disagree(openings.get(key, ())) or disagree(closings[key])
        total.is_two_meters = is_split or are_two_meters(total.tracks, start)
    return totals


def _first_readings(
    archive: Archive, metric: str, period: Period, new: dict[Key, Tracks]
) -> dict[Key, Reading]:
    by_hour: dict[float, set[Key]] = {}
    for key, tracks in new.items():
        by_hour.setdefault(min(track.times[0] for track in tracks.values()), set()).add(key)
    found = (archive.raw(metric, hour - HOUR - 1, hour, keys) for hour, keys in by_hour.items())
    firsts = {key: readings[0] for each in found for key, readings in each.items()}
    return {key: reading for key, reading in firsts.items() if reading.time > period.start}


def _windows(total: Total, falls: Tracks, period: Period) -> list[Window]:
    """Where the total's raw samples must be seen."""
    hours = highest_by_hour(total.tracks)
    inside = [hour for hour in hours if hour[0] > period.start]
    odd = odd_windows([total.opening[:2], *inside, (period.end, total.closing.value)], busy_pace(hours))
    fallen = ((moment - 2 * HOUR, moment) for track in falls.values() for moment in track.times)
    # With a margin, in which a lagging replica shows the same.
    return joined(
        (max(after - FRESH, period.start), min(until + FRESH, period.end))
        for after, until in chain(odd, fallen)
    )


def _stretch(total: Total, window: Window, readings: list[Reading], period: Period) -> list[Reading]:
    """A window's readings as one series. At the period's ends it has the opening and the closing."""
    is_first = window[0] <= max(period.start, total.opening.time)
    if not (is_first or readings):
        return []
    if is_first:
        first = total.opening
    else:
        # Of several replicas, the one that gives the closing is followed.
        early = (reading for reading in readings if reading.time <= window[0] + FRESH)
        first = next((reading for reading in early if reading.source == total.closing.source), readings[0])
    stretch = followed(first, readings)
    if window[1] < total.closing.time:
        return stretch
    return [*(reading for reading in stretch if reading.time < total.closing.time), total.closing]
