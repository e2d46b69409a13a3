"""A meter's guards, and whose totals they know. They last for as long as the site has the meter's name."""

from exporter.collector.guard import Guard
from exporter.config.sharing import shared
from exporter.profiles.model import Point
from exporter.profiles.quantities import is_energy_total
from exporter.profiles.vocabulary import Metric

_LONGEST_ZERO_PATIENCE = 60


def same_serial(one: str, other: str) -> bool:
    """A label and a display often show leading zeros that the register lacks."""
    return one.strip().lstrip("0").casefold() == other.strip().lstrip("0").casefold()


class Totals:
    __slots__ = ("_guards", "_may_be_another", "other_serial", "serial")

    def __init__(self) -> None:
        self._guards: dict[tuple[str, Metric, tuple[tuple[str, str], ...]], Guard] = {}
        # The meter whose totals these are, and any other that answers in its place.
        self.serial = self.other_serial = ""
        self._may_be_another = False

    def guard(self, point: Point, circuit: str, interval: float) -> Guard:
        if (key := (circuit, point.metric, point.labels)) not in self._guards:
            # Long enough for two polls at the user's own interval.
            self._guards[shared(key)] = Guard(point.metric, min(1.5 * interval, _LONGEST_ZERO_PATIENCE))
        return self._guards[key]

    def has_counted(self, circuit: str) -> bool:
        """Whether any of the circuit's energy totals is known to be above zero."""
        return any(
            guard.value and each == circuit and is_energy_total(metric)
            for (each, metric, _), guard in self._guards.items()
        )

    def note_serial(self, serial: str) -> None:
        # A meter that is starting gives none, or zero.
        if same_serial(serial, ""):
            return
        if self.serial and not same_serial(serial, self.serial):
            if not self._may_be_another:
                self.other_serial = serial
                return
            for guard in self._guards.values():
                guard.forget()
        self.serial, self.other_serial, self._may_be_another = serial, "", False

    def reloaded(self, is_entry_changed: bool, served_circuits: set[str]) -> None:
        """The user has had the chance to see what is withheld, and takes the meter as it is now."""
        self._may_be_another = is_entry_changed or bool(self.other_serial)
        self.note_serial(self.other_serial)
        for (circuit, _, _), guard in self._guards.items():
            # Zero is a true total only beside another that counts.
            guard.vouch(even_for_zero=circuit in served_circuits)
