"""Read a site file, or raise BadFile with every mistake in it and in the profiles that it names."""

import os
from collections.abc import Hashable
from pathlib import Path
from typing import Any

from exporter.bus.line import Line
from exporter.config.meters import MeterReader
from exporter.config.schema import MAX_METERS, BusEntry, SiteEntry, parse_endpoint
from exporter.config.site import BusConfig, Site
from exporter.config.wiring import Tree
from exporter.documents.document import Document
from exporter.documents.mistakes import quoted
from exporter.documents.nodes import Mapping, Sequence
from exporter.profiles.catalogue import BUILT_IN, Catalogue, profile_files

_WAYS = ("serial", "tcp", "udp")
_SAME_KEYS = (
    *("serial", "baud", "parity", "data_bits", "stop_bits", "echo", "rs485"),
    *("timeout", "retries", "gap", "connect_delay", "keep_open", "lenient", "listen"),
)


def load_site(path: Path) -> Site:
    return site_of(Document.read(path), path.parent)


def site_of(document: Document, folder: Path) -> Site:
    """`folder` is what `profile_dirs` are relative to."""
    _check_size(document)
    entry = document.build(SiteEntry)
    catalogue = _catalogue(document, entry, folder)
    own_files = {path for path in catalogue.files.values() if path.parent != BUILT_IN}
    reader = MeterReader(document, entry, catalogue)
    if not entry.buses:
        document.complain(
            entry, "buses", "there is no bus; add one, or let `meter-exporter scan` write the file"
        )
    firsts, tree = _Firsts(document), Tree(document, (meter for bus in entry.buses for meter in bus.meters))
    tree.spell_parents()
    buses = []
    for bus in entry.buses:
        line = _line(document, bus)
        firsts.claim(("bus", bus.name), bus, "name", f"the bus name {quoted(bus.name)}", "rename one")
        if line.serial or line.host:
            where = os.path.realpath(line.serial) if line.serial else line.endpoint
            key = next(key for key in _WAYS if getattr(bus, key))
            firsts.claim((key, where), bus, key, line.endpoint, "one line is one bus, so merge the two")
        for meter in bus.meters:
            firsts.claim(("meter", meter.name), meter, "name", f"the name {quoted(meter.name)}", "rename one")
            # Several of the user's own profiles may each read a part of one device.
            profile = meter.profile.strip().lower()
            place = id(bus), meter.unit, profile if catalogue.files.get(profile) in own_files else None
            firsts.claim(place, meter, "unit", f"unit {meter.unit}", "each needs its own")
        buses.append(BusConfig(bus.name, line, reader.meters(bus, line)))
    reader.check_profiles()
    tree.check(meter for bus in buses for meter in bus.meters)
    document.check()
    return Site(tuple(buses))


class _Firsts:
    """Names that may be given only once."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._owners: dict[Hashable, object] = {}

    def claim(self, name: Hashable, owner: object, key: str, what: str, cure: str) -> None:
        if (
            not self._document.is_faulty(owner, key)
            and (first := self._owners.setdefault(name, owner)) is not owner
        ):
            line = self._document.line(first, key)
            self._document.complain(owner, key, f"{what} is repeated from line {line}; {cure}")


def _check_size(document: Document) -> None:
    """Count the meters before anything is built of them, so that the refusal is quick."""

    def listed(node: object, key: str) -> list[Any]:
        items = node.items.items() if isinstance(node, Mapping) else ()
        return [
            each for name, v in items if name.lower() == key and isinstance(v, Sequence) for each in v.items
        ]

    meters = [meter for bus in listed(document.root, "buses") for meter in listed(bus, "meters")]
    if len(meters) > MAX_METERS:
        document.note(meters[MAX_METERS].line, f"is past the limit of {MAX_METERS:,} meters; split the site")
        document.check()


def _catalogue(document: Document, entry: SiteEntry, folder: Path) -> Catalogue:
    files: dict[str, Path] = {}
    for name in [entry.profile_dirs] if isinstance(entry.profile_dirs, str) else entry.profile_dirs:
        line = document.line(entry, "profile_dirs")
        try:
            found = profile_files(folder / os.path.expanduser(name))  # noqa: PTH111
        except (OSError, ValueError):
            document.note(
                line, f"the folder {quoted(name)} cannot be read; write its path from this file's folder"
            )
            continue
        for path in found:
            if (other := files.setdefault(path.stem.lower(), path)).resolve() != path.resolve():
                document.note(line, f"{other} and {path} give one profile name; rename one")
    return Catalogue(files.values())


def _line(document: Document, bus: BusEntry) -> Line:
    given = [key for key in _WAYS if getattr(bus, key)]
    if len(given) != 1 and not any(document.is_faulty(bus, key) for key in _WAYS):
        message = "a bus is reached by `serial`, `tcp` or `udp`; give exactly one of them"
        document.complain(bus, given[-1] if given else "tcp", message)
    framing = bus.framing or ("rtu" if bus.serial or bus.listen else "tcp")
    misfits = (
        ("framing", bus.serial and framing == "tcp", "a serial port has no tcp framing; write rtu or ascii"),
        (
            "data_bits",
            bus.serial and framing == "rtu" and bus.data_bits != 8,
            "rtu needs 8 data bits; write 8, or `framing: ascii`",
        ),
        ("framing", bus.listen and framing != "rtu", "only rtu can be listened to; remove `framing`"),
        ("rs485", bus.rs485 and given and not bus.serial, "rs485 is for a serial port; remove the key"),
        ("lenient", bus.lenient and framing != "tcp", "lenient is for tcp framing; remove the key"),
    )
    for key, is_misfit, message in misfits:
        if is_misfit:
            document.complain(bus, key, message)
    host, port = parse_endpoint(address) if (address := bus.tcp or bus.udp) else ("", 502)
    same = {key: getattr(bus, key) for key in _SAME_KEYS}
    return Line(host=host, port=port, framing=framing, udp=bool(bus.udp), **same)
