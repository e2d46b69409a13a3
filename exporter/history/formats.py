"""Series as OpenMetrics or CSV, and events as JSON or CSV."""

import csv
import json
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import groupby
from typing import TextIO

from exporter.collector.board import label_text
from exporter.documents.mistakes import printable
from exporter.history.download import LoggedSeries
from exporter.history.family import Event
from exporter.history.times import iso

EVENT_COLUMNS = (
    *("time", "meter_time", "meter", "circuit", "sequence"),
    *("cause", "effect", "value", "unit", "cause_code", "effect_code"),
)
# A spreadsheet runs a cell that begins so. In some countries a semicolon begins a cell too.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@])")


def write_openmetrics(found: Iterable[LoggedSeries], out: TextIO) -> None:
    in_families = sorted(found, key=lambda series: series.metric.name)
    for metric, family in groupby(in_families, lambda series: series.metric):
        name = metric.name.removesuffix("_total")
        text = metric.help.replace("\\", r"\\").replace("\n", r"\n").replace('"', r"\"")
        out.write(f"# HELP {name} {text}\n# TYPE {name} {metric.type}\n")
        for series in family:
            prefix = f"{metric.name}{{{label_text(series.labels)}}}"
            samples = zip(series.values, series.times, strict=True)
            out.writelines(f"{prefix} {_plain(value)} {_plain(moment)}\n" for value, moment in samples)
    out.write("# EOF\n")


def write_csv(found: Sequence[LoggedSeries], out: TextIO) -> None:
    """One row for each sample, and one column for each label."""
    others = sorted({label for series in found for label in series.labels} - {"meter", "circuit"})
    rows, time_text = csv.writer(out, lineterminator="\n"), lru_cache(maxsize=None)(iso)
    # A user's label may be called like one of the fixed columns.
    headings = [f"label_{label}" if label in ("time", "metric", "value") else label for label in others]
    rows.writerow(["time", "meter", "circuit", "name", *headings, "metric", "value"])
    for series in found:
        labels = {**series.labels, "name": series.circuit_name}
        cells = [inert(labels.get(label, "")) for label in ("meter", "circuit", "name", *others)]
        samples = zip(series.times, series.values, strict=True)
        rows.writerows([time_text(at), *cells, series.metric.name, _plain(value)] for at, value in samples)


def event_fields(meter: str, event: Event) -> dict[str, str | float | None]:
    fields = event._asdict() | {
        "time": None if event.time is None else iso(event.time),
        "meter_time": iso(event.meter_time, ""),
        "meter": event.meter or meter,
        "value": None if event.value is None else _plain(event.value),
        "cause_code": f"0x{event.cause_code:04X}",
        "effect_code": f"0x{event.effect_code:04X}",
    }
    return {column: fields[column] for column in EVENT_COLUMNS}


def write_events_json(meter: str, events: Iterable[Event], out: TextIO) -> None:
    out.write(json.dumps([event_fields(meter, event) for event in events], indent=2) + "\n")


def write_events_csv(meter: str, events: Iterable[Event], out: TextIO) -> None:
    rows = csv.writer(out, lineterminator="\n")
    rows.writerow(EVENT_COLUMNS)
    for event in events:
        cells = event_fields(meter, event).values()
        rows.writerow([inert(cell) if isinstance(cell, str) else cell for cell in cells])


def _plain(number: float) -> float:
    """A whole number prints without its point."""
    return int(number) if number == int(number) else number


def inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return _FORMULA.sub(r"\1'", printable(text))
