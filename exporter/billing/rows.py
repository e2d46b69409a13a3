"""Each meter and circuit over a period: its totals, name, labels and place."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import combinations

from exporter.billing.archive import Archive, Tracks
from exporter.billing.net import read_net_totals
from exporter.billing.period import Period
from exporter.billing.readings import Key
from exporter.billing.spans import Span, find_spans
from exporter.billing.totals import HOURLY, Total, read_totals

METRICS = {way: f"meter_active_energy_{way}_watthours_total" for way in ("imported", "exported")}
_POSITION, _CIRCUIT_INFO = "meter_position_info", "meter_circuit_info"
# These say who scraped a meter, and nothing of the meter.
_SCRAPE_LABELS = frozenset(
    {"job", "instance", "pod", "container", "endpoint", "namespace", "service", "node"}
    | {"prometheus", "prometheus_replica", "replica", "pod_template_hash", "controller_revision_hash"}
)


@dataclass(eq=False)
class Row:
    key: Key
    # By "imported" and "exported". A meter may keep only one.
    totals: dict[str, Total] = field(default_factory=dict)
    name: str = ""
    labels: list[Span] = field(default_factory=list)
    # Each has a role, and perhaps a parent.
    positions: list[Span] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def last_labels(self) -> dict[str, str]:
        return self.labels[-1].labels if self.labels else {}

    @property
    def position(self) -> dict[str, str]:
        return self.positions[-1].labels if self.positions else {}

    @property
    def is_two_meters(self) -> bool:
        return any(total.is_two_meters for total in self.totals.values())

    def energy(self, way: str) -> Decimal | None:
        return self.totals[way].energy if way in self.totals and not self.is_two_meters else None


def read_rows(archive: Archive, period: Period, wanted_labels: Collection[str] = ()) -> list[Row]:
    """In the order of their names. `wanted_labels` are kept even if they look like a scrape's."""
    rows: dict[Key, Row] = {}
    for way, metric in METRICS.items():
        for key, total in read_totals(archive, metric, period).items():
            rows.setdefault(key, Row(key)).totals[way] = total
    for key, (way, total) in read_net_totals(archive, period).items():
        rows.setdefault(key, Row(key, {way: total}))
    _add_positions(archive, period, rows)
    devices = {key._replace(circuit="") for key in rows}
    for key in archive.instant("{} == 0", "meter_up", period.end).keys() - devices:
        rows[key] = Row(key)
    _add_names(archive, period, rows)
    measured = [row for row in rows.values() if row.totals]
    found = archive.each("Reading labels", lambda row: _labels(archive, period, row, wanted_labels), measured)
    for row, spans in zip(measured, found, strict=True):
        row.labels = spans
    return sorted(
        rows.values(), key=lambda row: (row.key.site, natural(row.key.meter), natural(row.key.circuit))
    )


def natural(text: str) -> list[tuple[str, int]]:
    """Sorts shop-2 before shop-10."""
    return [(words, int(digits or -1)) for words, digits in re.findall(r"([^0-9]*)([0-9]{0,18})", text)]


def _add_positions(archive: Archive, period: Period, rows: dict[Key, Row]) -> None:
    moved = set()
    for key, sources in archive.present(_POSITION, period.start, period.end).items():
        places = {tuple(pair for pair in source if _is_place(pair[0])) for source in sources}
        row = rows.setdefault(key, Row(key))
        row.positions = [Span(-math.inf, dict(max(places)))]
        # For a meter that was never read, these are its only labels.
        own = {"meter", "circuit", "role", "parent", *_SCRAPE_LABELS}
        labels = {name: value for name, value in max(sources) if name not in own}
        row.labels = [
            Span(-math.inf, {re.sub("^site_(?=role$|parent$)", "", k): v for k, v in labels.items()})
        ]
        if len(places) > 1:
            moved.add(key)
    if moved:
        for key, tracks in archive.hourly(HOURLY, _POSITION, period.start, period.end, moved).items():
            spans = find_spans(archive, _POSITION, key, tracks, period, _is_place)
            rows[key].positions = spans or rows[key].positions


def _is_place(label: str) -> bool:
    return label in ("role", "parent")


def _add_names(archive: Archive, period: Period, rows: dict[Key, Row]) -> None:
    """A circuit's name at the period's end, or else the last that it had."""
    circuits = {key for key in rows if key.circuit}
    found = archive.raw(_CIRCUIT_INFO, period.end - 300, period.end, circuits) if circuits else {}
    if missing := circuits - found.keys():
        named = archive.present(_CIRCUIT_INFO, period.start, period.end, missing)
        found |= archive.last_readings(_CIRCUIT_INFO, period.end, named.keys())
    for key, readings in found.items():
        rows[key].name = dict(readings[-1].source).get("name", "")


def _labels(archive: Archive, period: Period, row: Row, wanted: Collection[str]) -> list[Span]:
    total = next(iter(row.totals.values()))
    left_out = {"meter", "circuit", *archive.site_labels, *_SCRAPE_LABELS, *_replica_labels(total.tracks)}

    def keep(name: str) -> bool:
        return name in wanted or name not in left_out

    spans = find_spans(archive, total.metric, row.key, total.tracks, period, keep)
    return spans or [Span(-math.inf, {name: value for name, value in total.closing.source if keep(name)})]


def _replica_labels(tracks: Tracks) -> set[str]:
    """Those that differ between series which ran side by side for most of their lives."""
    names: set[str] = set()
    for (one, its), (other, theirs) in combinations(tracks.items(), 2):
        shared = len(set(its.times) & set(theirs.times))
        longest = max(len(its.times), len(theirs.times))
        if shared > max(2, longest / 2):
            names.update(name for name, _ in set(one) ^ set(other))
    return names
