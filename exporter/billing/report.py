"""A whole report, from the questions to the sums."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from exporter.billing.archive import Archive
from exporter.billing.notes import add_notes
from exporter.billing.period import Period
from exporter.billing.rows import Row, read_rows
from exporter.billing.sums import Group, group_by, site_totals
from exporter.billing.tree import Tree


@dataclass(frozen=True)
class Report:
    period: Period
    rows: list[Row]
    by: Sequence[str]
    groups: list[Group]
    site: dict[str, Decimal]

    @property
    def has_positions(self) -> bool:
        return any(row.positions for row in self.rows)


def make_report(archive: Archive, period: Period, now: float, by: Sequence[str] = ()) -> Report:
    """A period that has not ended is cut off at `now`."""
    is_unfinished = period.end > now
    period = period._replace(start=round(period.start, 3), end=round(min(period.end, now), 3))
    rows = read_rows(archive, period, by)
    add_notes(archive, period, rows)
    tree = Tree(rows, period)
    for row, parent in tree.unknown_parents():
        row.notes.append(f"unknown parent: {parent} is not in this report")
    if is_unfinished:
        for row in rows:
            row.notes.append(f"unfinished: the period has not ended, so this runs to {period.clock(now)}")
    pieces = tree.pieces(archive, by)
    return Report(period, rows, by, group_by(by, pieces) if by else [], site_totals(pieces))
