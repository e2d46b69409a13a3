from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from exporter.cli.common import config_file, log_flags
from exporter.cli.meter_flags import only_meters
from exporter.cli.plain_logs import plain_logs
from exporter.cli.terminal import Terminal
from exporter.commissioning.load import BusLoad, MeterLoad, load_of
from exporter.commissioning.plans import Plan
from exporter.commissioning.site_file import counted
from exporter.commissioning.verdicts import bus_warnings, correction_warnings, verdict
from exporter.config.loader import load_site
from exporter.config.site import BusConfig
from exporter.profiles.units import duration
from exporter.registers.fields import Span

# A list that is longer than the first number is cut to the second, so that a large site fits a screen.
_BUSES, _WARNINGS = (8, 2), (5, 3)
_NAMES_IN_A_WARNING = 2


@click.command()
@config_file()
@click.option("--details", is_flag=True, help="Show every bus and warning, and each meter's registers.")
@click.option("--meter", "names", multiple=True, metavar="NAME", help="Show its registers; may repeat.")
@log_flags("warn")
def check(config_file: Path, details: bool, names: Sequence[str]) -> None:
    """Validate a site file, and show each bus's load.

    It touches no bus.
    """
    out, notes = Terminal(), Terminal(stderr=True)
    with plain_logs(notes):
        site = load_site(config_file)
    chosen = {bus.name for bus in only_meters(site, names).buses}
    loads = [(bus, load_of(bus)) for bus in site.buses]
    busiest = sorted(loads, key=lambda each: 0 if each[0].line.listen else -each[1].share)
    is_cut = len(loads) > _BUSES[0] and not (details or names)
    for bus, load in busiest[: _BUSES[1]] if is_cut else loads:
        if bus.name in chosen:
            out.say(f"Bus {bus.name}: {verdict(bus, load)}", "bold")
            shown = [each for each in load.meters if (each.meter.name in names if names else details)]
            for line in _describe_bus(bus, load, shown):
                out.say(line)
    if is_cut:
        out.say(f"{len(loads) - _BUSES[1]:,} more buses are no busier; --details shows them.")
    meters = [each for _, load in loads for each in load.meters]
    warnings = [warning for bus, load in busiest for warning in bus_warnings(bus, load)]
    # After the worst bus, so that both kinds show when the list is cut.
    warnings[1:1] = correction_warnings(meters, None if details else _NAMES_IN_A_WARNING)
    _warn(warnings, details, notes)
    out.say(f"{config_file} is valid (buses: {len(loads)}, meters: {len(meters)}, warnings: {len(warnings)})")


def _warn(warnings: list[str], shows_all: bool, terminal: Terminal) -> None:
    shown = warnings if shows_all or len(warnings) <= _WARNINGS[0] else warnings[: _WARNINGS[1]]
    for warning in shown:
        terminal.say(f"Warning: {warning}", "yellow")
    if left := len(warnings) - len(shown):
        terminal.say(f"{left:,} more warnings; --details shows them.", "yellow")


def _describe_bus(bus: BusConfig, load: BusLoad, shown: Sequence[MeterLoad]) -> Iterator[str]:
    line, count = bus.line, len(bus.meters)
    speed = line.serial_settings if line.serial else f"assuming {line.serial_settings}"
    facts = [line.endpoint, f"{line.framing} framing", speed]
    facts += [key for key in ("lenient", "rs485") if getattr(line, key)]
    yield f"  {count} meter{'s' * (count != 1)} on {', '.join(facts)}"
    if line.listen:
        yield "  Another master decides what is read, and how often; `read` shows what is heard."
        yield from (f"  {each.meter.name}: {_device(each)}" for each in shown)
        return
    sweep = f"  Sweep of power and energy: {duration(load.sweep)}."
    if any(each.plan.submeters for each in load.meters):
        full = load_of(bus, is_full=True)
        sweep += f" With every possible sub-meter: {duration(full.sweep)} and {full.share:.0%}."
    yield sweep
    for each in shown:
        yield from _describe_meter(each)


def _device(load: MeterLoad) -> str:
    return f"{load.meter.profile.name} at unit {load.meter.unit}"


def _describe_meter(load: MeterLoad) -> Iterator[str]:
    meter, plan = load.meter, load.plan
    yield f"  {meter.name}: {_device(load)}, {load.share:.1%} of the wire"
    if plan.submeters:
        source = "the profile's example" + (" and the site file's circuits" if meter.circuits else "")
        yield f"    Assumed from {source}: {counted('sub-meter', plan.submeters)}. Polls find the real ones."
    if meter.profile.survey != "none":
        yield "    Assumed from the profile's example: the registers. Polls find the real ones."
    if plan.assumed:
        yield f"    Assumed of the meter: {', '.join(f'{name} {value}' for name, value in plan.assumed)}"
    yield f"    Every {duration(meter.interval)}, taking {duration(load.alone.fast)}:"
    yield from _reads(plan, meter.unit, "fast")
    if load.alone.slow:
        period = max(meter.slow_interval, meter.interval)
        yield f"    Every {duration(period)}, taking {duration(load.alone.slow)}:"
        yield from _reads(plan, meter.unit, "slow")
        yield from _reads(plan, meter.unit, "settings", " settings")


def _reads(plan: Plan, base: int, kind: str, note: str = "") -> Iterator[str]:
    units: dict[tuple[Span, ...], list[int]] = defaultdict(list)
    for unit in plan.units:
        if reads := getattr(unit, kind):
            units[reads].append(base + unit.offset)
    for reads, alike in units.items():
        yield f"      {counted('unit', alike)}{note}: {', '.join(map(str, reads))}"
