"""What to check when a scan finds nothing."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from exporter.bus.errors import Reason
from exporter.commissioning.scan import Scan
from exporter.profiles.model import Factory, Profile

_WIRING = [
    "Swap A and B. Makers label them differently, and swapping does no harm.",
    "Termination: 120 ohms at each end of the line, and none between.",
    "The meters have power, and no other master is on the line.",
    "Their Modbus addresses may be outside the range: try --units 1-247.",
]


def what_to_check(scan: Scan, has_searched: bool) -> list[str]:
    line, first = scan.line, []
    if hint := next((str(error) for error in scan.garbled.values() if "lenient" in str(error)), None):
        first.append(f"A reply was not taken: {hint}. For `scan`, that is --lenient.")
    elif scan.garbled:
        first.append(
            "Bytes came, but no reply: a wrong baud rate, parity or framing, or two devices on one unit."
        )
    if line.serial:
        ours = (
            "Only the settings named above were tried."
            if has_searched
            else f"This was {line.serial_settings}; --search tries more."
        )
        return [*first, f"The baud rate and parity on a meter's display. {ours}", *_WIRING]
    if scan.absences[Reason.GATEWAY_PATH]:
        first.append("The gateway has no path to these units: check its routing.")
    if not (scan.absences[Reason.GATEWAY_TIMEOUT] or scan.absences[Reason.GATEWAY_PATH]):
        other = "rtu for a transparent gateway" if line.framing == "tcp" else "tcp for a Modbus TCP gateway"
        first.append(f"The framing: this was {line.framing}; try --framing {other}.")
        first.append(
            "A slow gateway needs a longer --timeout, and a meter on the network may want --units 255."
        )
    return [*first, "The gateway's baud rate and parity are those on a meter's display.", *_WIRING]


def factory_settings(profiles: Iterable[Profile], units: Collection[int]) -> list[str]:
    """A line for each setting, with the families that are delivered so; then what else may hide one."""
    names: dict[str, list[str]] = defaultdict(list)
    notes: dict[str, list[str]] = defaultdict(list)
    for profile in profiles:
        factory = profile.about.factory
        if setting := _spelled(factory):
            names[setting].append(profile.name)
        if factory.unit and factory.unit not in units and factory.unit != 1:
            notes[f"starts at unit {factory.unit}"].append(profile.name)
        if factory.note:
            notes[factory.note].append(profile.name)
    commonest = sorted(names, key=lambda setting: (-len(names[setting]), setting))
    return [
        *(f"{setting}: {', '.join(names[setting])}" for setting in commonest),
        *(f"{', '.join(which)}: {note}" for note, which in notes.items()),
    ]


def _spelled(factory: Factory) -> str:
    """As the flags that would reach it."""
    stop_bits = factory.stop_bits if factory.stop_bits != 1 else None
    flags = {"--baud": factory.baud, "--parity": factory.parity, "--stop-bits": stop_bits}
    return " ".join(f"{flag} {value}" for flag, value in flags.items() if value)
