"""Whatever makes a row doubtful, in words. Each note begins with its kind and a colon."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from exporter.billing.archive import Archive
from exporter.billing.breaks import Break, Kind
from exporter.billing.net import NET
from exporter.billing.period import Period
from exporter.billing.readings import DAY, FRESH, HOUR
from exporter.billing.rows import Row
from exporter.billing.spans import Span
from exporter.billing.totals import Total, kwh

_MOST_LISTED = 3


def add_notes(archive: Archive, period: Period, rows: list[Row]) -> None:
    kept_since = _kept_since(archive, period, rows)
    for row in rows:
        if row.is_two_meters:
            row.notes.append(
                "two meters: different totals share this name, so there is no figure."
                " Name the label that tells them apart with --site-label"
            )
        elif not row.totals:
            row.notes.append("no readings: no total of imported or exported energy is stored")
        else:
            # What is true of both totals is said once.
            notes = {way: list(_of_total(total, period, kept_since)) for way, total in row.totals.items()}
            first, *others = notes.values()
            row.notes += [
                *first,
                *(f"{note} (exported)" for own in others for note in own if note not in first),
            ]
            row.notes += _listed(list(_of_changes("labels changed", row.labels, period)))
        row.notes += _listed(list(_of_changes("position changed", row.positions, period)))
    _note_small_leaps(archive, period, rows)
    _note_doubles(rows)


def _kept_since(archive: Archive, period: Period, rows: list[Row]) -> float | None:
    """The first reading of all, if Prometheus has nothing whatever from the period's start."""
    totals = [total for row in rows for total in row.totals.values()]
    if not totals or not all(total.is_new for total in totals):
        return None
    if archive.prometheus.query(f"count(last_over_time(up[{DAY}s]))", period.start):
        return None
    return min(total.opening.time for total in totals)


def _of_total(total: Total, period: Period, kept_since: float | None) -> Iterator[str]:
    opened, closed = period.clock(total.opening.time), period.clock(total.closing.time)
    if total.closing.time <= period.start:
        yield f"stale: no reading in the period, the last was at {closed}"
        return
    if total.metric == NET:
        yield "net: the meter keeps one total for both directions, so import and export cancel"
    if kept_since and total.opening.time < kept_since + HOUR:
        since = period.clock(kept_since)
        yield f"retention: Prometheus has kept nothing before {since}, so earlier energy is missing"
    elif total.is_new:
        yield f"began: the first reading is from {opened}"
    elif period.start - total.opening.time > FRESH:
        yield f"stale opening: read at {opened}, so energy from before the period is included"
    if period.end - total.closing.time > FRESH:
        yield f"stale closing: read at {closed}, so later energy is missing"
    for kind in Kind:
        yield from _listed([_of_break(each, period) for each in total.breaks if each.kind is kind])


def _of_break(each: Break, period: Period) -> str:
    before, after = kwh(each.before), kwh(each.after)
    then, now = period.clock(each.before.time), period.clock(each.after.time)
    between = f"between {then} and {now}"
    when = between if each.after.time - each.before.time > FRESH else f"at {now}"
    match each.kind:
        case Kind.RESET:
            return f"reset: fell from {before:.3f} to {after:.3f} kWh {when}, and that step counts as 0"
        case Kind.LEAP:
            return f"leap: rose by {after - before:.3f} kWh {when}, which is left out"
        case Kind.STEEP:
            return f"leap: moved by {after - before:.3f} kWh {when}, which is unusual but counted"
        case Kind.GLITCH:
            return f"reset and leap: strayed and came back {between}, and readings between are ignored"


def _of_changes(kind: str, spans: list[Span], period: Period) -> Iterator[str]:
    for (_, old), (after, new) in pairwise(spans):
        names = sorted({name for name, _ in old.items() ^ new.items()})
        changes = (f"{name} from {old.get(name, 'none')} to {new.get(name, 'none')}" for name in names)
        yield f"{kind}: {', '.join(changes)} after {period.clock(after)}"


def _listed(notes: list[str]) -> list[str]:
    if len(notes) <= _MOST_LISTED + 1:
        return notes
    return [*notes[:_MOST_LISTED], f"{notes[0].partition(':')[0]}: and {len(notes) - _MOST_LISTED} more"]


def _note_small_leaps(archive: Archive, period: Period, rows: list[Row]) -> None:
    """The exporter sees each poll, and so finds leaps that are too small to stand out in an hour."""
    template = f"increase({{}}[{max(1, int(period.end - period.start))}s]) > 0"
    devices = set(archive.instant(template, "meter_exporter_accepted_jumps_total", period.end))
    for row in rows:
        if any(each.kind is not Kind.RESET for total in row.totals.values() for each in total.breaks):
            devices.discard(row.key._replace(circuit=""))
    for row in rows:
        if row.key._replace(circuit="") in devices:
            row.notes.append("leap: the exporter saw one in a total of this device, and any here is counted")


def _note_doubles(rows: list[Row]) -> None:
    """One meter under two jobs would be billed twice."""
    namesakes: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        if row.totals:
            namesakes.setdefault(row.key[1:], []).append(row)
    doubles: set[Row] = set()
    for one, other in (pair for group in namesakes.values() for pair in combinations(group, 2)):
        a, b = (next(iter(row.totals.values())) for row in (one, other))
        apart = abs(a.opening.value - b.opening.value) + abs(a.closing.value - b.closing.value)
        sites = set(one.key.site), set(other.key.site)
        if apart < float(a.energy) * 1000 / 100 or sites[0] < sites[1] or sites[1] < sites[0]:
            doubles |= {one, other}
    for row in doubles:
        row.notes.append("seen twice: another row seems to be the same meter. See --site-label and --match")
