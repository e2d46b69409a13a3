"""What a meter family with logs provides, and what it hands back."""

from collections.abc import AsyncIterator, Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from exporter.collector.unit import Unit
from exporter.history.session import Session
from exporter.profiles.model import Point
from exporter.registers.fields import Span


class Trace(NamedTuple):
    """All that the logs hold of one live series, as Unix times and raw values."""

    unit: Unit
    point: Point
    samples: list[tuple[float, int]]


class Event(NamedTuple):
    circuit: str
    sequence: int
    # Seconds since 1970 on the meter's clock, and as Unix time if that is certain.
    meter_time: float
    time: float | None
    cause: str
    effect: str
    value: float | None
    unit: str
    cause_code: int
    effect_code: int
    # Its meter's name, where the events of several are mixed.
    meter: str = ""


class Notification(NamedTuple):
    serial: str
    unit: int
    setpoint: str


class Notifications(NamedTuple):
    """A meter sends one as a write of `size` registers."""

    size: int
    setpoints: tuple[str, ...]
    decode: Callable[[bytes], Notification]
    # The profile's names for the base addresses that a message may count from, the likeliest first.
    bases: tuple[str, ...] = ()


class SimulatedLog(Protocol):
    """A refusal is raised as BusError."""

    def read(self, span: Span) -> list[int] | None:
        """None if the registers are not the log's."""

    def write(self, address: int, words: list[int]) -> None: ...


# A simulated unit's registers at a Unix time.
Registers = Callable[[Span, float], bytes]


@dataclass(frozen=True)
class Family:
    # The allow-list of the bus. The password's register joins it only if a password is given.
    requests: tuple[Span, ...]
    # The groups and options under which the profile describes the logged values.
    groups: frozenset[str]
    history: Callable[[Session], AsyncIterator[Trace]]
    # Is given the main unit's address and every unit's registers; returns the logs by unit.
    simulate: Callable[[int, Mapping[int, Registers]], Mapping[int, SimulatedLog]]
    options: Mapping[str, str] = field(default_factory=dict)
    password_register: Span | None = None
    events: Callable[[Session], AsyncIterator[Event]] | None = None
    notifications: Notifications | None = None
    # Its clock and its log never move to summer time.
    is_on_standard_time: bool = False
