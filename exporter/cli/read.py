import json
import sys

import click

from exporter.bus.bus import Bus
from exporter.cli.common import log_flags, run
from exporter.cli.meter_flags import meter_flags
from exporter.cli.readings_table import show_meter
from exporter.cli.terminal import Terminal
from exporter.collector.collector import Collector
from exporter.commissioning.outcome import as_json, parts_of
from exporter.commissioning.trace import derivations, frames
from exporter.config.site import Site
from exporter.documents.mistakes import printable
from exporter.web.exposition import render


@click.command()
@meter_flags
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "json", "prometheus"], False),
    default="table",
    show_default=True,
)
@click.option("--trace", is_flag=True, help="Show the frames, raw words and scales on standard error.")
@log_flags("warn")
def read(site: Site, form: str, trace: bool) -> None:
    """Poll once, and print the readings and likely wiring faults."""
    collector = run(_poll(site, trace))
    if trace:
        _note([line for each in collector.meters for line in derivations(each)])
    _print(collector, form)
    sys.exit(1 if any(each.report.errors for each in collector.meters) else 0)


async def _poll(site: Site, is_traced: bool) -> Collector:
    def trace(bus: Bus) -> None:
        bus.trace = lambda request, heard: _note(frames(bus.line, request, heard))

    # One poll cannot confirm a counter, so the guard would withhold them all.
    collector = Collector(is_guarded=False)
    await collector.poll_once(site, trace if is_traced else None)
    return collector


def _print(collector: Collector, form: str) -> None:
    if form == "json":
        click.echo(json.dumps({"meters": [as_json(meter) for meter in collector.meters]}, indent=2))
    elif form == "prometheus":
        click.echo(b"".join(render(collector.board)), nl=False)
        for meter in collector.meters:
            for part in parts_of(meter):
                where = meter.config.name + (f" circuit {part.label}" if part.label else "")
                _note([f"{where}: {fault}" for fault in part.faults])
    else:
        terminal = Terminal()
        for meter in collector.meters:
            show_meter(meter, terminal)


def _note(lines: list[str]) -> None:
    for line in lines:
        click.echo(printable(line), err=True)
