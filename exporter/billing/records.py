"""A report's lines as named cells, and as CSV and JSON."""

import csv
import io
from collections.abc import Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal

import msgspec

from exporter.billing.period import Period
from exporter.billing.report import Report
from exporter.billing.rows import METRICS, Row
from exporter.billing.sums import Group
from exporter.billing.totals import kwh
from exporter.history.formats import inert

Cell = str | Decimal | list[str] | None
Record = dict[str, Cell]

_READINGS = [
    f"{prefix}{end}_{what}"
    for prefix in ("", "exported_")
    for end in ("opening", "closing")
    for what in ("kwh", "time")
]
_OWN_COLUMNS = {
    *("name", "role", "parent", "imported_kwh", "exported_kwh", "cost", "notes", "meters", "less"),
    *_READINGS,
}


def column_of(label: str) -> str:
    """A user's label may be called like one of the report's own columns."""
    return f"label_{label}" if label in _OWN_COLUMNS else label


def label_names(report: Report) -> list[str]:
    """The site's labels are shown only where they tell rows apart."""
    sites = {row.key.site for row in report.rows}
    of_sites = {name for site in sites for name, _ in site if name != "job" or len(sites) > 1}
    return sorted(of_sites | {name for row in report.rows for name in row.last_labels})


def records(report: Report, price: Decimal | None) -> list[Record]:
    if report.by:
        return [_of_group(group, report, price) for group in report.groups]
    names = label_names(report)
    return [_of_row(row, names, report.period, price) for row in report.rows]


def as_csv(lines: list[Record], decimal_comma: bool = False) -> str:
    def text(cell: Cell) -> str:
        if isinstance(cell, Decimal):
            return f"{cell:f}".replace(".", "," if decimal_comma else ".")
        return inert("; ".join(cell) if isinstance(cell, list) else cell or "")

    out = io.StringIO()
    rows = csv.writer(out, delimiter=";" if decimal_comma else ",", lineterminator="\n")
    rows.writerow(lines[0])
    rows.writerows(map(text, line.values()) for line in lines)
    # Without the mark, Excel reads UTF-8 in the local code page.
    return out.getvalue() if out.getvalue().isascii() else f"\ufeff{out.getvalue()}"


def as_json(report: Report, lines: list[Record]) -> str:
    period = report.period
    whole = {
        "since": period.iso(period.start),
        "until": period.iso(period.end),
        "timezone": str(period.zone),
        "rows": lines,
        "site": {
            f"{name}_kwh": _tidy(energy) for name, energy in report.site.items() if report.has_positions
        },
    }
    return msgspec.json.format(msgspec.json.Encoder(decimal_format="number").encode(whole)).decode() + "\n"


def _of_row(row: Row, names: Iterable[str], period: Period, price: Decimal | None) -> Record:
    labels = dict(row.key.site) | row.last_labels
    readings: Record = dict.fromkeys(_READINGS)
    for way, total in () if row.is_two_meters else row.totals.items():
        for end, reading in ("opening", total.opening), ("closing", total.closing):
            stem = end if way == "imported" else f"{way}_{end}"
            readings |= {f"{stem}_kwh": _tidy(kwh(reading)), f"{stem}_time": period.iso(reading.time)}
    return {
        **{"meter": row.key.meter, "circuit": row.key.circuit, "name": row.name},
        **{column_of(name): labels.get(name, "") for name in names},
        **{name: row.position.get(name, "") for name in ("role", "parent")},
        **_amounts({way: row.energy(way) for way in METRICS}, price),
        **readings,
        "notes": row.notes,
    }


def _of_group(group: Group, report: Report, price: Decimal | None) -> Record:
    rows = group.members | group.deducted
    return {
        **{column_of(name): value for name, value in zip(report.by, group.values, strict=True)},
        **_amounts(group.energy, price),
        "meters": [row.key.title for row in group.members],
        "less": [row.key.title for row in group.deducted],
        "notes": [*dict.fromkeys(group.notes), *(f"{r.key.title}: {note}" for r in rows for note in r.notes)],
    }


def _amounts(energy: Mapping[str, Decimal | None], price: Decimal | None) -> Record:
    known = {way: amount for way, amount in energy.items() if amount is not None}
    amounts: Record = {f"{way}_kwh": _tidy(known[way]) if way in known else None for way in METRICS}
    if price is not None:
        cost = known["imported"] * price if "imported" in known else None
        amounts["cost"] = None if cost is None else cost.quantize(Decimal("0.01"), ROUND_HALF_UP)
    return amounts


def _tidy(energy: Decimal) -> Decimal:
    """With three decimals, or as many more as it has."""
    short = Decimal(f"{energy + 0:.3f}")
    return short if short == energy else energy.normalize()
