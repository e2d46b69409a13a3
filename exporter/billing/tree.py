"""What feeds what, and each row's energy in the pieces of the period in which nothing about it changed."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise, product
from typing import NamedTuple

from exporter.billing.archive import Archive
from exporter.billing.period import Period
from exporter.billing.readings import Key, Source, latest
from exporter.billing.rows import Row
from exporter.billing.spans import labels_at


class Piece(NamedTuple):
    row: Row
    start: float
    # In kWh, by "imported" and "exported". Empty for a row without a figure.
    energy: dict[str, Decimal]
    # The row's parent, its grandparent and so on. Several rows together may be one of them.
    above: list[list[Row]]

    @property
    def net(self) -> Decimal:
        return self.energy.get("imported", Decimal(0)) - self.energy.get("exported", Decimal(0))

    @property
    def counted_above(self) -> list[list[Row]]:
        """Those that were being read, and so hold this row's energy too."""
        return [read for rows in self.above if (read := [row for row in rows if _is_read(row, self.start)])]


def role_of(row: Row) -> str:
    return row.position.get("role", "load")


class Tree:
    def __init__(self, rows: Sequence[Row], period: Period) -> None:
        self._rows, self._period = rows, period
        self._by_title: dict[str, list[Row]] = {}
        self._grids: dict[Source, list[Row]] = {}
        for row in rows:
            # A parent may be a whole device, or a sub-meter that is split into loads.
            titles = {row.key.meter, row.key._replace(circuit=row.key.circuit.partition(".")[0]).title}
            for title in titles | {row.key.title}:
                self._by_title.setdefault(title, []).append(row)
            if role_of(row) == "grid":
                self._grids.setdefault(row.key.site, []).append(row)

    def unknown_parents(self) -> Iterator[tuple[Row, str]]:
        for row in self._rows:
            if (parent := row.position.get("parent")) and not self._named(row, parent):
                yield row, parent

    def pieces(self, archive: Archive, by: Sequence[str]) -> list[Piece]:
        """Cut where a parent, or a label in `by`, changes for the row or for one above it."""
        rows = [row for row in self._rows if _is_read(row, self._period.end)]
        cuts = {row: self._cuts(row, by) for row in self._rows}
        so_far = {
            (row, way, self._period.end): total.energy for row in rows for way, total in row.totals.items()
        }
        questions: dict[tuple[str, float], dict[Key, tuple[Row, str]]] = {}
        for row in rows:
            for (way, total), moment in product(row.totals.items(), cuts[row]):
                if total.opening.time < moment:
                    questions.setdefault((total.metric, moment), {})[row.key] = row, way
        for (metric, moment), askers in questions.items():
            for key, readings in archive.last_readings(metric, moment, askers).items():
                row, way = askers[key]
                so_far[row, way, moment] = row.totals[way].energy_until(latest(readings))
        zero = Decimal(0)
        ways = {row: [way for way in row.totals if row.energy(way) is not None] for row in self._rows}
        return [
            Piece(
                row,
                start,
                {w: so_far.get((row, w, end), zero) - so_far.get((row, w, start), zero) for w in ways[row]},
                self._above(row, start),
            )
            for row in self._rows
            for start, end in pairwise([self._period.start, *cuts[row], self._period.end])
        ]

    def _cuts(self, row: Row, by: Sequence[str]) -> list[float]:
        moments: set[float] = set()
        family, waiting = {row}, [row]
        while waiting:
            member = waiting.pop()
            moments.update(span.after for span in member.positions)
            for (_, old), (after, new) in pairwise(member.labels):
                if any(old.get(name) != new.get(name) for name in by):
                    moments.add(after)
            if member is not row and member.totals:
                moments.add(_first_read(member))
            starts = [span.after for span in member.positions] or [self._period.start]
            parents = {parent for start in starts for parent in self._parents(member, start)}
            waiting += parents - family
            family |= parents
        return sorted(moment for moment in moments if self._period.start < moment < self._period.end)

    def _above(self, row: Row, moment: float) -> list[list[Row]]:
        above: list[list[Row]] = []
        seen = {row}
        while (parents := self._parents(row, moment)) and seen.isdisjoint(parents):
            above.append(parents)
            seen.update(parents)
            row = parents[0]
        return above

    def _parents(self, row: Row, moment: float) -> list[Row]:
        # Wiring is older than its description, so a parent that is named late has always been there.
        later = (span.labels for span in row.positions if span.after > moment)
        places = (labels_at(row.positions, moment), *later)
        name = next((place["parent"] for place in places if "parent" in place), "")
        grids = [] if role_of(row) == "grid" else self._grids.get(row.key.site, [])
        return self._named(row, name) or grids

    def _named(self, child: Row, title: str) -> list[Row]:
        """In the child's own site. Each shard of a site may be a job of its own."""
        found = self._by_title.get(title, [])
        here = [row for row in found if row.key.site == child.key.site]
        if not here:
            here = [row for row in found if _without_job(row.key.site) == _without_job(child.key.site)]
            here = here if len({row.key.site for row in here}) == 1 else []
        here = [row for row in here if row.key.title == title] or here
        return [] if child in here else here


def _first_read(row: Row) -> float:
    return min(total.opening.time for total in row.totals.values())


def _is_read(row: Row, moment: float) -> bool:
    return bool(row.totals) and not row.is_two_meters and _first_read(row) <= moment


def _without_job(site: Source) -> Source:
    return tuple(pair for pair in site if pair[0] != "job")
