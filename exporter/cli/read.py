import io
import json
import logging
import sys

import click

from exporter.bus.bus import Bus
from exporter.cli.common import PERIOD, is_typed, log_flags, run
from exporter.cli.meter_flags import meter_flags, whole_site
from exporter.cli.plain_logs import plain_logs
from exporter.cli.readings_table import STYLES, show_meter, show_summary
from exporter.cli.terminal import Terminal
from exporter.collector.collector import Collector
from exporter.collector.listener import LISTEN_FOR, Listener
from exporter.commissioning.outcome import Outcome, as_json, outcome_of
from exporter.commissioning.ports import port_hints
from exporter.commissioning.problems import Kind, gathered
from exporter.commissioning.readings_csv import write_csv
from exporter.commissioning.site_file import listed
from exporter.commissioning.trace import derivations, frames
from exporter.config.site import Site
from exporter.documents.mistakes import printable
from exporter.web.exposition import render

_REPORTERS = {f"exporter.collector.{name}" for name in ("report", "bus_report", "withheld")}
_MOST_NAMES = 6


@click.command()
@meter_flags
@click.option("--details", is_flag=True, help="Show every reading, also of several meters.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "json", "prometheus"], False),
    default="table",
    show_default=True,
)
@click.option("--trace", is_flag=True, help="Show the frames, raw words and scales on standard error.")
@click.option(
    "--duration",
    type=PERIOD,
    default=f"{LISTEN_FOR:g}s",
    show_default=True,
    help="The longest that it listens, on a bus with `listen`.",
)
@log_flags("warn")
def read(site: Site, details: bool, form: str, trace: bool, duration: float) -> None:
    """Poll once, and print the readings and likely wiring faults.

    Several meters get a line each, unless --meter or --details is given.
    """
    notes = Terminal(stderr=True)
    if heard := [bus.name for bus in site.buses if bus.line.listen]:
        notes.say(
            f"Listening on {listed(heard, _MOST_NAMES)} for up to {duration:g} s. Nothing is sent there."
        )
    with plain_logs(notes, _is_said_below):
        collector = run(_poll(site, trace, duration))
    for poller in collector.pollers:
        if isinstance(poller, Listener) and (traffic := poller.bus.traffic).bytes:
            counts = f"{traffic.bytes:,} bytes, {traffic.requests:,} requests and {traffic.pairs:,} pairs"
            notes.say(f"Heard on {poller.config.name}: {counts} of request and reply.")
    if trace:
        _note([line for each in collector.meters for line in derivations(each)])
    outcome = outcome_of(collector.meters, whole_site(site))
    terminal = Terminal() if form == "table" else notes
    if form != "table":
        click.echo(_for_programs(collector, outcome, form), nl=False)
        _show_problems(outcome, terminal)
    elif details or is_typed("names") or len(outcome) == 1:
        _show_details(outcome, terminal)
    else:
        show_summary(outcome, terminal)
        if any(part.values for parts in outcome.values() for part in parts):
            terminal.say("For every reading, add --meter NAME or --details.")
        terminal.say()
        _show_problems(outcome, terminal, when_none="No problems found.")
    for hint in port_hints(bus.line for bus in site.buses):
        terminal.say(hint)
    sys.exit(1 if any(each.report.errors for each in collector.meters) else 0)


def _is_said_below(record: logging.LogRecord) -> bool:
    return record.name in _REPORTERS or " refuses " in str(record.msg)


async def _poll(site: Site, is_traced: bool, listen_for: float) -> Collector:
    def trace(bus: Bus) -> None:
        bus.trace = lambda request, heard: _note(frames(bus.line, request, heard))

    # One poll cannot confirm a counter, so the guard would withhold them all.
    collector = Collector(is_guarded=False)
    await collector.poll_once(site, trace if is_traced else None, listen_for)
    return collector


def _for_programs(collector: Collector, outcome: Outcome, form: str) -> bytes:
    if form == "prometheus":
        return b"".join(render(collector.board))
    if form == "json":
        meters = [as_json(meter, parts) for meter, parts in outcome.items()]
        return json.dumps({"meters": meters}, indent=2).encode() + b"\n"
    write_csv(outcome, text := io.StringIO())
    return text.getvalue().encode(errors="replace")


def _show_details(outcome: Outcome, terminal: Terminal) -> None:
    first_down: dict[str, str] = {}
    for meter, parts in outcome.items():
        show_meter(meter, terminal, parts, first_down)
    troubled = [p for problem, places in gathered(outcome) if problem.kind is not Kind.NOTE for p in places]
    if troubled and sum(map(len, outcome.values())) > 1:
        terminal.say(f"See the problems above, under {listed(list(dict.fromkeys(troubled)))}.", "bold yellow")


def _show_problems(outcome: Outcome, terminal: Terminal, when_none: str = "") -> None:
    problems = gathered(outcome)
    for problem, places in problems:
        terminal.say(problem.sentence(listed(places, _MOST_NAMES)), STYLES[problem.kind])
    if when_none and all(problem.kind is Kind.NOTE for problem, _ in problems):
        terminal.say(when_none)


def _note(lines: list[str]) -> None:
    for line in lines:
        click.echo(printable(line), err=True)
