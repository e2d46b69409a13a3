"""What `scan` says of its findings."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from exporter.cli.terminal import Terminal
from exporter.commissioning.advice import factory_settings, what_to_check
from exporter.commissioning.device import Device
from exporter.commissioning.identify import Identity
from exporter.commissioning.scan import Scan
from exporter.commissioning.search import Search
from exporter.commissioning.site_file import counted, open_options, summary
from exporter.profiles.model import Profile


def show_found(found: Scan, terminal: Terminal) -> None:
    garbled = {
        unit: Identity(doubt=f"{error}; or two devices share the unit, or --timeout is short")
        for unit, error in found.garbled.items()
        if found.has_answers
    }
    show_devices(found.devices, found.unknown | garbled, terminal)
    if found.unknown:
        terminal.say("Unknown devices are only comments in the site file.", "yellow")


def show_devices(devices: Sequence[Device], unknown: Mapping[int, Identity], terminal: Terminal) -> None:
    rows = {device.unit: (device.profile.name, summary(device)) for device in devices}
    for unit, identity in unknown.items():
        names = " or ".join(profile.name for profile in identity.candidates)
        rows[unit] = "unknown", identity.doubt + (f"; it may be {names}" if names else "")
    terminal.table(["Unit", "Profile", "Details"], ([str(unit), *rows[unit]] for unit in sorted(rows)))
    lacking: dict[str, list[int]] = defaultdict(list)
    for device in devices:
        for option in open_options(device.profile).keys() - device.options.keys():
            lacking[option].append(device.unit)
    for option, units in sorted(lacking.items()):
        where = counted("unit", units)
        terminal.say(f"No register tells the {option} of {where}; set it in the site file.", "yellow")


def show_settings(search: Search, terminal: Terminal) -> None:
    """Which serial settings were tried to the end, and which could not be tried."""
    best = search.best
    if best.has_answers:
        terminal.say(f"Something answers at {best.line.serial_settings}.")
    elif search.finished:
        terminal.say(f"Tried: {_settings(search.finished)}.")
        if failed := search.failed:
            terminal.say(f"Not tried: {_settings(failed)}.", "yellow")
            first = failed[0]
            terminal.say(f"At {first.line.serial_settings}: {first.error}", "yellow")


def show_advice(
    found: Scan, units: Sequence[int], profiles: Sequence[Profile], has_searched: bool, terminal: Terminal
) -> None:
    terminal.say(f"Nothing answers at {counted('unit', units)} on {found.line.endpoint}. Check:", "bold red")
    for advice in what_to_check(found, has_searched):
        terminal.say(f"- {advice}")
    if settings := factory_settings(profiles, units):
        terminal.say("Meters leave the factory like this:", "bold")
        for setting in settings:
            terminal.say(f"  {setting}")


def _settings(scans: Iterable[Scan]) -> str:
    return ", ".join(scan.line.serial_settings for scan in scans)
