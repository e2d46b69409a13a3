import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from exporter.bus.line import LAST_UNIT, Line
from exporter.cli.bus_flags import bus_flags, catalogue_with, given, profile_dirs_flag, site_from_flags
from exporter.cli.common import PERIOD, BadUsage, Parsed, is_typed, log_flags, run, until_interrupted
from exporter.cli.plain_logs import plain_logs
from exporter.cli.scan_listen import SECONDS, scan_by_listening
from exporter.cli.scan_output import SiteOutput
from exporter.cli.scan_table import show_advice, show_found, show_settings
from exporter.cli.terminal import Terminal
from exporter.commissioning.ports import port_hints
from exporter.commissioning.scan import Scan
from exporter.commissioning.search import Search, common_settings
from exporter.commissioning.site_file import site_file
from exporter.documents.mistakes import quoted
from exporter.documents.scalars import parse_whole

_TIMEOUT = 0.5
_DIRECT_UNITS = (0, 255)
_PARITIES = {"N": "none", "E": "even", "O": "odd"}


def _parse_units(text: str) -> list[int]:
    units: set[int] = set()
    for part in text.split(","):
        try:
            ends = [parse_whole(end) for end in part.split("-", 1)]
        except ValueError:
            raise ValueError(
                f"{quoted(text)} is no list of units; write one like 1-32 or 1,5,10-20"
            ) from None
        if not 1 <= ends[0] <= ends[-1] <= LAST_UNIT and not (len(ends) == 1 and ends[0] in _DIRECT_UNITS):
            raise ValueError(
                f"{quoted(part)} is out of range; write units from 1 to {LAST_UNIT}, the lower first"
            )
        units.update(range(ends[0], ends[-1] + 1))
    return sorted(units)


@click.command()
@bus_flags
@click.option(
    "--units",
    "unit_lists",
    type=Parsed("units", _parse_units),
    multiple=True,
    default=["1-32"],
    show_default=True,
    help="The Modbus addresses to ask, as 1,5,10-20; may repeat.",
)
@click.option(
    "--search", is_flag=True, help="Try the common baud rates and parities until something answers."
)
@click.option("--duration", type=PERIOD, help=f"With --listen: for how long. Default: {SECONDS:g}s.")
@click.option("--name", default="main", show_default=True, help="The bus's name in the site file.")
@click.option(
    "--output",
    type=click.Path(path_type=Path, readable=False, dir_okay=False, allow_dash=True),
    help="Write the site file here, if the scan gets to its end.",
)
@click.option("--force", is_flag=True, help="Let --output replace a file.")
@profile_dirs_flag()
@log_flags("warn")
def scan(
    unit_lists: Sequence[list[int]],
    search: bool,
    duration: float | None,
    name: str,
    output: Path | None,
    force: bool,
    profile_dirs: Sequence[str],
    **flags: str | None,
) -> None:
    """Find and identify meters, and write a site file for them.

    It only reads. It waits 500ms for each unit, unless --timeout says otherwise.
    Ctrl-C ends it early, and prints what it has found.
    """
    keys, units = {"name": name, **given(flags)}, sorted({unit for each in unit_lists for unit in each})
    line = site_from_flags(keys, [], profile_dirs).buses[0].line
    if search and not line.serial:
        raise BadUsage("--search needs --serial; a gateway's baud rate is set on the gateway")
    if line.framing != "tcp" and set(units) & set(_DIRECT_UNITS):
        raise BadUsage(f"--units: 0 and 255 are only for tcp framing; write 1 to {LAST_UNIT}")
    if search and line.listen:
        raise BadUsage("--search sends requests, and --listen never does; give one of them")
    if duration and not line.listen:
        raise BadUsage("--duration is for --listen; the wait for each unit is --timeout")
    terminal = Terminal(stderr=True)
    destination = SiteOutput(output, force, terminal)
    catalogue = catalogue_with(profile_dirs)
    profiles = [catalogue[each] for each in sorted(catalogue.files)]
    if line.listen:
        chosen = units if is_typed("unit_lists") else None
        sys.exit(
            scan_by_listening(line, duration, profiles, chosen, keys, profile_dirs, destination, terminal)
        )
    line = replace(line, timeout=line.timeout or _TIMEOUT)
    tries = Search(common_settings(line, profiles) if search else [line], profiles)
    with plain_logs(terminal):
        is_done = run(until_interrupted(_scan(tries, units, terminal)))
    found = tries.best
    if search:
        show_settings(tries, terminal)
    show_found(found, terminal)
    if found.has_answers:
        text = site_file(found, _keys_to_write(keys, found.line), profile_dirs)
        destination.write(text, is_whole=found.stopped_at is None)
    if not is_done:
        last = tries.scans[-1]
        nothing = "" if found.has_answers else " Nothing had answered."
        terminal.say(f"Stopped at unit {last.stopped_at}.{nothing}", "bold red")
    elif found.error:
        terminal.say(f"The scan could not go on: {found.error}", "bold red")
        for hint in port_hints([line]):
            terminal.say(hint)
    elif not found.has_answers:
        show_advice(found, units, profiles, search, terminal)
    sys.exit(0 if found.devices and found.stopped_at is None else 1)


async def _scan(search: Search, units: list[int], terminal: Terminal) -> None:
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    console = terminal.console
    with Progress(
        *columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=len(units))

        def on_unit(found: Scan, unit: int) -> None:
            setting = f"{found.line.serial_settings}, unit" if found.line.serial else "Unit"
            text = f"{setting} {unit}, {len(found.devices) + len(found.unknown)} found"
            bar.update(task, completed=units.index(unit), description=text)

        await search.run(units, on_unit)


def _keys_to_write(keys: dict[str, str], line: Line) -> dict[str, str]:
    written = dict(keys)
    if line.serial:
        written |= {
            "baud": str(line.baud),
            "parity": _PARITIES[line.parity],
            "stop_bits": str(line.stop_bits),
        }
    # A short timeout makes a scan quick, but would make polls fail.
    if (line.timeout or 0) <= _TIMEOUT:
        written.pop("timeout", None)
    return written
