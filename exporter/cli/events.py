import shutil
import sys
import textwrap
from collections.abc import Iterable
from typing import Any, TextIO

import click

from exporter.cli.common import log_flags
from exporter.cli.log_download import download_flags, fetch, for_each_meter, log_plainly_on_a_terminal
from exporter.documents.mistakes import printable
from exporter.history.download import download_events
from exporter.history.family import Event
from exporter.history.formats import event_fields, write_events_csv, write_events_json
from exporter.history.times import iso


def _write_table(meter: str, events: Iterable[Event], out: TextIO) -> None:
    """One line for each event, so that it can be searched. A narrow terminal gets a shorter form."""
    rows = [["Time (UTC)", "Meter's clock", "Circuit", "Cause", "Effect", "Value"]]
    for event in events:
        times = ["?" if time is None else iso(int(time), "") for time in (event.time, event.meter_time)]
        value = "" if event.value is None else f"{event_fields(meter, event)['value']} {event.unit}"
        circuit = printable(f"{event.meter}/{event.circuit}") if event.meter else event.circuit
        rows.append([*(time.replace("T", " ") for time in times), circuit, event.cause, event.effect, value])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    room = shutil.get_terminal_size((sys.maxsize, 0)).columns if out is sys.stdout else sys.maxsize
    if max(map(len, lines)) > room:
        rows[0][3:] = ["Event"]
        lines = [_narrow(f"{row[1]:{widths[1]}}  {row[2]:{widths[2]}}  ", row[3:], room) for row in rows]
    out.writelines(f"{line}\n" for line in lines)


def _narrow(start: str, words: list[str], room: int) -> str:
    text, width = "  ".join(filter(None, words)), max(room, len(start) + 20)
    return textwrap.fill(text, width, initial_indent=start, subsequent_indent=" " * len(start))


_WRITERS = {"table": _write_table, "json": write_events_json, "csv": write_events_csv}


@click.command()
@download_flags
@click.option("--format", "form", type=click.Choice(list(_WRITERS), False), default="table")
@log_flags()
def events(form: str, **given: Any) -> None:
    """Download a meter's own event log."""
    log_plainly_on_a_terminal()
    each_meter = for_each_meter(**given)
    requests = [flags.request(needs_events=True) for flags in each_meter]
    with each_meter[0].opened_output() as out:
        found = [
            event._replace(meter=request.config.name if requests[1:] else "")
            for request in requests
            for event in fetch(download_events, request)
        ]
        _WRITERS[form](each_meter[0].meter, found, out)
