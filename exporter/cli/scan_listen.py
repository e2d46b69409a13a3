"""`scan --listen`: hear another master for a while, and say what it asks and what that gives."""

import asyncio
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from time import monotonic

from rich.progress import Progress, TextColumn, TimeElapsedColumn

from exporter.bus.line import Line
from exporter.bus.listening import Asked, ListeningBus, TrafficState
from exporter.cli.common import run, until_interrupted
from exporter.cli.plain_logs import plain_logs
from exporter.cli.scan_output import SiteOutput
from exporter.cli.scan_table import show_devices
from exporter.cli.terminal import Terminal
from exporter.commissioning.heard_meter import HeardMeter
from exporter.commissioning.overheard import findings
from exporter.commissioning.ports import port_hints
from exporter.commissioning.site_file import site_text
from exporter.profiles.model import Profile
from exporter.profiles.vocabulary import PREFIX

# Long enough to hear twice what an inverter asks only every ten seconds.
SECONDS = 25.0
_TICK = 0.1


def scan_by_listening(
    line: Line,
    seconds: float | None,
    profiles: Sequence[Profile],
    units: Collection[int] | None,
    keys: Mapping[str, str],
    profile_dirs: Sequence[str],
    destination: SiteOutput,
    terminal: Terminal,
) -> int:
    """Returns the exit code. `keys` are the bus's, as they are to be written. `units` is None for all."""
    bus = ListeningBus(line)
    terminal.say(f"Listening on {line.endpoint} for {seconds or SECONDS:g} s. Nothing is sent.")
    with plain_logs(terminal):
        is_done = run(until_interrupted(_listen(bus, seconds or SECONDS, terminal)))
    error = bus.link.error
    if traffic := bus.traffic if bus.traffic.bytes or not error else None:
        terminal.say(
            f"Heard {traffic.bytes:,} bytes, {traffic.requests:,} requests and {traffic.pairs:,} pairs."
        )
        _show_asked((each for each in bus.heard.asked() if units is None or each.unit in units), terminal)
        if (state := traffic.state(monotonic(), math.inf)) is not TrafficState.PAIRS:
            terminal.say(f"{state.value[0].upper()}{state.value[1:]}.", "bold red")
    found = findings(bus.heard, profiles, units)
    if found.meters:
        terminal.say()
        show_devices(found.devices, found.unknown, terminal)
        for unit, meters in found.meters.items():
            _show_choices(unit, meters, terminal)
        if found.unknown:
            terminal.say("Unknown devices are only comments in the site file.", "yellow")
        text = site_text(found.devices, found.unknown, keys, profile_dirs)
        destination.write(text, is_whole=bool(is_done) and not error)
    if error:
        terminal.say(f"The line cannot be heard: {error}", "bold red")
        for hint in port_hints([line]):
            terminal.say(hint)
    return 0 if found.devices and is_done and not error else 1


async def _listen(bus: ListeningBus, seconds: float, terminal: Terminal) -> None:
    console, until = terminal.console, monotonic() + seconds
    columns = TextColumn("{task.description}"), TimeElapsedColumn()
    hearing = asyncio.create_task(bus.run())
    try:
        with Progress(
            *columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
        ) as bar:
            task = bar.add_task("")
            # A port that does not open at all is not worth the wait.
            while monotonic() < until and (bus.link.opened_at or not bus.link.error):
                if (await asyncio.wait([hearing], timeout=_TICK))[0]:
                    hearing.result()
                bar.update(task, description=f"{bus.traffic.bytes:,} bytes, {bus.traffic.pairs:,} pairs")
    finally:
        hearing.cancel()
        await asyncio.wait([hearing])


def _show_asked(asked: Iterable[Asked], terminal: Terminal) -> None:
    rows = (
        [
            str(each.unit),
            str(each.span),
            "once" if each.pace is None else f"every {max(each.pace, 0.01):.3g} s",
            f"{each.requests:,}",
            f"{each.replies:,}",
            f"{each.refusals:,}" if each.refusals else "",
        ]
        for each in asked
    )
    terminal.table(["Unit", "Registers", "How often", "Asked", "Answered", "Refused"], rows, numbers_from=3)


def _show_choices(unit: int, meters: Sequence[HeardMeter], terminal: Terminal) -> None:
    alike: dict[object, list[HeardMeter]] = {}
    for meter in meters:
        alike.setdefault((frozenset(meter.hearing.metrics), meter.hearing.missing), []).append(meter)
    for group in alike.values():
        names = " or ".join(meter.profile.name for meter in group)
        _show_readings(f"Unit {unit} as {names}", group[0], terminal)


def _show_readings(title: str, meter: HeardMeter, terminal: Terminal) -> None:
    metrics, has_energy, missing = meter.hearing
    names = ", ".join(sorted(metric.name.removeprefix(PREFIX) for metric in metrics)) or "none"
    energy = "energy" if has_energy else "NO energy"
    terminal.say(f"{title} gives {energy}. Its readings: {names}.", "" if has_energy else "yellow")
    if missing:
        spans = ", ".join(map(str, missing))
        terminal.say(f"  Others are withheld, since the master never asks for {spans}.", "yellow")
