"""One poll as CSV: a row for each reading. No cell of a user's or a meter's text can run as a formula."""

import csv
from collections.abc import Iterator
from decimal import Decimal
from typing import TextIO

from exporter.commissioning.outcome import Outcome, Part
from exporter.history.formats import inert
from exporter.profiles import health

_COLUMNS = ("meter", "circuit", "name", "metric", "value", "notes")

# A metric's name and labels, its value if it has one, and why not.
_Row = tuple[str, dict[str, str], float | None, str]


def write_csv(outcome: Outcome, out: TextIO) -> None:
    """Each label has a column after the fixed ones. One that has a fixed column's name is `label_name`."""
    rows: list[dict[str, str]] = []
    for meter, parts in outcome.items():
        for part in parts:
            own = meter.config.labels_of(part.label)
            fixed = {"meter": own.pop("meter"), "circuit": own.pop("circuit", ""), "name": part.name}
            for metric, labels, value, notes in _rows(part):
                row = {_column(key): text for key, text in {**own, **labels}.items()}
                row = {
                    key: inert(text)
                    for key, text in {**row, **fixed, "metric": metric, "notes": notes}.items()
                }
                rows.append(row | {"value": "" if value is None else f"{Decimal(repr(value)).normalize():f}"})
    labels_seen = sorted({key for row in rows for key in row} - set(_COLUMNS))
    writer = csv.DictWriter(out, [*_COLUMNS, *labels_seen], lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)


def _rows(part: Part) -> Iterator[_Row]:
    up = health.CIRCUIT_UP if part.label else health.UP
    yield up.name, {}, int(not part.error), str(part.error) if part.error else ". ".join(part.faults)
    yield from ((point.metric.name, dict(point.labels), value, "") for point, value in part.values)
    for point, reason in part.withheld:
        yield point.metric.name, dict(point.labels), None, f"withheld ({reason})"


def _column(label: str) -> str:
    return f"label_{label}" if label.removeprefix("label_") in _COLUMNS else label
