"""A checked site, with every default and override settled."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, tzinfo
from typing import NamedTuple

from exporter.bus.line import Line
from exporter.profiles.corrections import NONE, Correction
from exporter.profiles.model import Options, Profile
from exporter.profiles.quantities import is_energy
from exporter.profiles.vocabulary import DEFAULT_GROUPS

INTERVAL, SLOW_INTERVAL = 10.0, 60.0


class Position(NamedTuple):
    role: str = "load"
    # What feeds it: a meter's name, a circuit such as shops/2, or nothing.
    parent: str = ""


UNPLACED = Position()


@dataclass(frozen=True)
class CircuitConfig:
    """Its position and correction are whole, with what it takes from its sub-meter and its meter."""

    name: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    position: Position | None = None
    correction: Correction | None = None


_UNLISTED = CircuitConfig()


@dataclass(frozen=True, slots=True)
class MeterConfig:
    name: str
    profile: Profile
    unit: int
    options: Options
    groups: frozenset[str] = DEFAULT_GROUPS
    interval: float = INTERVAL
    slow_interval: float = SLOW_INTERVAL
    timezone: tzinfo = UTC
    labels: Mapping[str, str] = field(default_factory=dict)
    circuits: Mapping[str, CircuitConfig] = field(default_factory=dict)
    serial_number: str | None = None
    max_registers: int | None = None
    position: Position = UNPLACED
    correction: Correction = NONE

    @property
    def measures_energy(self) -> bool:
        """Whether the meter does so itself, and not only through its circuits."""
        return any(is_energy(point.metric) for point in self.profile.main.points)

    def position_of(self, circuit: str = "") -> Position:
        return self._nearest(circuit).position or self.position

    def correction_of(self, circuit: str = "") -> Correction:
        return self._nearest(circuit).correction or self.correction

    def _nearest(self, circuit: str) -> CircuitConfig:
        return self.circuits.get(circuit) or self.circuits.get(circuit.partition(".")[0]) or _UNLISTED

    def labels_of(self, circuit: str = "") -> dict[str, str]:
        """The labels of the meter's series, or of one circuit's. Load 3.2 has those of sub-meter 3 too."""
        labels = {"meter": self.name, "circuit": circuit, **self.labels}
        for key in circuit.partition(".")[0], circuit:
            labels |= self.circuits[key].labels if key in self.circuits else {}
        return {name: value for name, value in labels.items() if value}


@dataclass(frozen=True)
class BusConfig:
    name: str
    line: Line
    meters: tuple[MeterConfig, ...]


@dataclass(frozen=True)
class Site:
    buses: tuple[BusConfig, ...]

    def shard(self, index: int, count: int) -> "Site":
        """The buses of shard `index` of `count`. One more shard takes buses only for itself."""

        def owner(name: str) -> int:
            key = name.encode(errors="replace")
            return max(range(count), key=lambda shard: hashlib.sha256(b"%d/%b" % (shard, key)).digest())

        return Site(tuple(bus for bus in self.buses if owner(bus.name) == index))

    def only(self, meter_name: str, *more: str) -> "Site":
        names = {meter_name, *more}
        buses = (replace(bus, meters=tuple(m for m in bus.meters if m.name in names)) for bus in self.buses)
        return Site(tuple(bus for bus in buses if bus.meters))
