"""A site file's meters: their profiles, options, labels and circuits."""

import re
import zoneinfo
from datetime import UTC, tzinfo
from functools import cache
from typing import Any

import tzlocal

from exporter.bus.line import LAST_UNIT, Line
from exporter.config.schema import (
    BusEntry,
    CircuitEntry,
    MeterEntry,
    Shared,
    SiteEntry,
    Wiring,
    parse_circuit,
    parse_ratio,
)
from exporter.config.sharing import shared
from exporter.config.site import INTERVAL, SLOW_INTERVAL, UNPLACED, CircuitConfig, MeterConfig, Position
from exporter.documents.document import Document
from exporter.documents.mistakes import BadFile, quoted, unknown
from exporter.profiles.catalogue import Catalogue
from exporter.profiles.clashes import describe_clash, type_clashes
from exporter.profiles.corrections import NONE, Correction
from exporter.profiles.health import RESERVED_LABELS, SHARED_LABELS
from exporter.profiles.model import Options, OptionValue, Profile
from exporter.profiles.vocabulary import DEFAULT_GROUPS, GROUPS, LABEL_NAME

# A device that is surveyed says only later how many circuits it has.
_MOST_CIRCUITS = 247


class MeterReader:
    def __init__(self, document: Document, site: SiteEntry, catalogue: Catalogue) -> None:
        self._document, self._site, self._catalogue = document, site, catalogue
        # The first meter of each profile and choice of groups, and the profiles that do not load.
        self._users: dict[tuple[Profile, frozenset[str]], MeterEntry] = {}
        self._broken: set[str] = set()
        self._check_labels(site.labels)
        self._timezone = self._zone(site) or _host_zone()

    def meters(self, bus: BusEntry, line: Line) -> tuple[MeterConfig, ...]:
        self._check_labels(bus.labels)
        timezone = self._zone(bus) or self._timezone
        meters = (self._meter(entry, bus, line, timezone) for entry in bus.meters)
        return tuple(meter for meter in meters if meter)

    def check_profiles(self) -> None:
        """Each profile is sound alone. Together they may still disagree on a metric's type."""
        users = {
            point.metric: entry
            for (profile, groups), entry in self._users.items()
            for point in profile.points
            if point.group in groups
        }
        for metric, other in type_clashes(users):
            self._document.complain(
                users[metric], "profile", f"in the profiles, {describe_clash(metric, other)}"
            )

    def _meter(self, entry: MeterEntry, bus: BusEntry, line: Line, timezone: tzinfo) -> MeterConfig | None:
        # On a serial line 0 is the broadcast. A device on the network itself may go by 0 or 255.
        is_direct = line.framing == "tcp" and entry.unit in (0, 255)
        if entry.unit not in range(1, LAST_UNIT + 1) and not is_direct:
            self._document.complain(
                entry, "unit", f"unit {entry.unit} is out of range; write 1 to {LAST_UNIT}"
            )
        self._check_labels(entry.labels)
        timezone, groups = self._zone(entry) or timezone, self._groups(entry)
        if not (profile := self._profile(entry)):
            return None
        self._users.setdefault((profile, groups), entry)
        for labels in (
            self._site.labels,
            bus.labels,
            entry.labels,
            *(c.labels for c in entry.circuits.values()),
        ):
            for name in labels.keys() & _label_names(profile):
                message = f"the label {name!r} is one of {profile.name}'s own; choose another name"
                self._document.complain(labels, name, message)
        return MeterConfig(
            name=entry.name,
            profile=profile,
            unit=entry.unit,
            options=self._options(entry, profile),
            groups=groups,
            interval=entry.interval or bus.interval or self._site.interval or INTERVAL,
            slow_interval=entry.slow_interval
            or bus.slow_interval
            or self._site.slow_interval
            or SLOW_INTERVAL,
            timezone=timezone,
            labels=self._site.labels | bus.labels | entry.labels,
            circuits=self._circuits(entry, profile),
            serial_number=self._serial_number(entry, profile),
            max_registers=min(filter(None, (entry.max_registers, bus.max_registers)), default=None),
            position=_position(entry),
            correction=_correction(entry),
        )

    def _serial_number(self, entry: MeterEntry, profile: Profile) -> str | None:
        if entry.serial_number and not profile.info["serial"].names and profile.survey == "none":
            self._document.complain(
                entry, "serial_number", f"{profile.name} reads no serial number; remove the key"
            )
        return entry.serial_number and entry.serial_number.strip()

    def _profile(self, entry: MeterEntry) -> Profile | None:
        name = entry.profile.strip().lower()
        if name not in self._catalogue.files:
            self._document.complain(
                entry, "profile", unknown("profile", entry.profile, self._catalogue.files)
            )
        elif name not in self._broken:
            try:
                return self._catalogue[name]
            except BadFile as error:
                self._broken.add(name)
                self._document.mistakes += error.mistakes
        return None

    def _options(self, entry: MeterEntry, profile: Profile) -> Options:
        names = {name.lower(): name for name in profile.options}
        chosen: dict[str, OptionValue] = {}
        for written, text in entry.options.items():
            try:
                if not (name := names.get(written.strip().lower())):
                    raise ValueError(unknown("option", written, profile.options))
                if name in chosen:
                    raise ValueError(f"option {name!r} is repeated; keep one")
                chosen[name] = profile.options[name].parse(text)
            except ValueError as error:
                self._document.complain(entry.options, written, f"{profile.name}: {error}")
        for name, option in profile.options.items():
            if option.is_required and name not in chosen and not self._is_mistaken(entry.options):
                cure = f"add `options: {{{name}: {option.example}}}` with this meter's value. {option.help}"
                self._document.complain(
                    entry, "profile", f"{profile.name} needs the option {name!r}; {cure}".strip()
                )
        return shared(profile.with_defaults(chosen))

    def _is_mistaken(self, options: dict[str, str]) -> bool:
        return any(self._document.is_faulty(options, written) for written in options)

    def _groups(self, entry: MeterEntry) -> frozenset[str]:
        if entry.collect is None:
            return DEFAULT_GROUPS
        names = (entry.collect if isinstance(entry.collect, str) else " ".join(entry.collect)).split()
        if not names and not self._document.mistakes:
            self._document.complain(entry, "collect", "collect names no group; name one, or remove the key")
        return shared(frozenset(GROUPS if "all" in names else names))

    def _circuits(self, entry: MeterEntry, profile: Profile) -> dict[str, CircuitConfig]:
        found: dict[str, CircuitEntry] = {}
        most = _MOST_CIRCUITS if profile.survey != "none" else profile.submeters and profile.submeters.count
        for written, circuit in entry.circuits.items():
            self._check_labels(circuit.labels)
            key = parse_circuit(written)
            if not most:
                self._document.complain(entry, "circuits", f"{profile.name} has no circuits; remove the key")
            elif not key or float(key) >= most + 1:
                cure = f"write 1 to {most}, or 3.2 for load 2 of sub-meter 3"
                self._document.complain(entry.circuits, written, f"{quoted(written)} is no circuit; {cure}")
            elif key in found:
                self._document.complain(entry.circuits, written, f"circuit {key} is repeated; keep one")
            else:
                found[key] = circuit
        circuits = {}
        for key, circuit in found.items():
            wirings = circuit, found.get(key.partition(".")[0], circuit), entry
            circuits[key] = CircuitConfig(
                circuit.name, circuit.labels, _position(*wirings), _correction(*wirings)
            )
        return circuits

    def _check_labels(self, labels: dict[str, str]) -> None:
        for name in labels:
            if name in RESERVED_LABELS:
                self._document.complain(labels, name, f"the label {name!r} is reserved; try 'site_{name}'")
            elif not LABEL_NAME.fullmatch(name):
                nearest = re.sub(r"[^a-zA-Z0-9]+", "_", name).lstrip("_0123456789") or "label"
                cure = f"use letters, digits and _, beginning with a letter, as in {quoted(nearest)}"
                self._document.complain(labels, name, f"{quoted(name)} is no label name; {cure}")

    def _zone(self, entry: Shared) -> tzinfo | None:
        if not entry.timezone:
            return None
        zones = _zone_names()
        if name := zones.get(entry.timezone.strip().lower()):
            return zoneinfo.ZoneInfo(name)
        self._document.complain(entry, "timezone", unknown("timezone", entry.timezone, zones.values()))
        return None


def _nearest(key: str, wirings: tuple[Wiring, ...], default: Any) -> Any:
    return next((value for each in wirings if (value := getattr(each, key)) is not None), default)


def _position(*wirings: Wiring) -> Position:
    position = Position(_nearest("role", wirings, "load"), _nearest("parent", wirings, ""))
    return UNPLACED if position == UNPLACED else position


def _correction(*wirings: Wiring) -> Correction:
    ct, vt = (_nearest(key, wirings, "") for key in ("ct_ratio", "vt_ratio"))
    is_reversed = _nearest("reversed", wirings, False)
    return (
        Correction(parse_ratio(ct or "1"), parse_ratio(vt or "1"), is_reversed)
        if ct or vt or is_reversed
        else NONE
    )


@cache
def _label_names(profile: Profile) -> frozenset[str]:
    return frozenset(name for point in profile.points for name, _ in point.labels) - SHARED_LABELS


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in zoneinfo.available_timezones()}


def _host_zone() -> tzinfo:
    try:
        return tzlocal.get_localzone()
    except (LookupError, ValueError, OSError):
        return UTC
