"""How a meter is doing, as series and as log lines."""

import logging
import time
from collections.abc import Iterable, Mapping

from exporter.bus.errors import REQUEST_REASONS, BusError
from exporter.collector.board import Board, Series, label_text
from exporter.collector.guard import Verdict
from exporter.collector.hearing import Hearing
from exporter.collector.totals import Totals
from exporter.collector.withheld import WHY, Spell, Withholding
from exporter.config.sharing import shared
from exporter.config.site import MeterConfig
from exporter.profiles import health
from exporter.profiles.quantities import is_energy_total, is_own
from exporter.profiles.vocabulary import Metric

log = logging.getLogger(__name__)


def yielding(labels: Mapping[str, str], taken: Iterable[str]) -> dict[str, str]:
    """A user's labels, with site_role for role where a series has a label `role` of its own."""
    made = dict(labels)
    for name in made.keys() & taken:
        made.setdefault(f"site_{name}", made.pop(name))
    return made


class Report:
    __slots__ = (
        "_label_texts",
        "_logged_at",
        "_series",
        "_spells",
        "board",
        "bus_name",
        "config",
        "duration",
        "errors",
        "hearing",
        "info",
        "last_error",
        "last_success",
        "names",
        "totals",
        "up",
    )

    def __init__(
        self, config: MeterConfig, bus_name: str, board: Board, totals: Totals | None = None
    ) -> None:
        self.config, self.board, self.bus_name = config, board, bus_name
        self.totals = totals or Totals()
        # Only on a line that another master polls.
        self.hearing: Hearing | None = None
        self._spells: dict[tuple[str, str], Spell] = {}
        self._series: dict[tuple[str, str, str], Series] = {}
        self._label_texts: dict[str, str] = {}
        self._logged_at: dict[str, float] = {}
        # By circuit, with "" for the meter itself: why it is down, and what it is called.
        self.errors: dict[str, BusError] = {}
        self.names: dict[str, str] = {}
        self.info: dict[str, str] = {}
        self.last_error: BusError | None = None
        self.up, self.last_success = self._get(health.UP), self._get(health.LAST_SUCCESS)
        self.duration = self._get(health.POLL_DURATION)
        self._get(health.COUNTER_RESETS).show(0)
        self._get(health.COUNTER_JUMPS).show(0)

    def labels(self, circuit: str, beside: Iterable[tuple[str, str]] = ()) -> str:
        """The meter's or circuit's labels. `beside` are the series' own, to which a user's must yield."""
        if taken := [name for name, _ in beside if name in health.SHARED_LABELS]:
            return label_text(yielding(self.config.labels_of(circuit), taken))
        if circuit not in self._label_texts:
            self._label_texts[circuit] = label_text(self.config.labels_of(circuit))
        return self._label_texts[circuit]

    def describe(self, info: Mapping[str, str]) -> None:
        self.info = dict(info)
        self._replace(health.INFO, "", {"profile": self.config.profile.name, "bus": self.bus_name, **info})

    def name_circuit(self, circuit: str, stored_name: str) -> None:
        named = self.config.circuits.get(circuit)
        self.names[circuit] = name = named.name if named and named.name else stored_name
        self._replace(health.CIRCUIT_INFO, circuit, {"name": name})

    def place(self, circuit: str, measures_energy: bool = True) -> None:
        """Say where the meter or circuit is in the site."""
        key = health.POSITION.name, circuit, ""
        if not measures_energy:
            self._remove(health.POSITION, circuit)
        elif key not in self._series:
            position = self.config.position_of(circuit)._asdict()
            labels = self.labels(circuit, position.items())
            self._series[shared(key)] = Series(self.board, health.POSITION, labels, label_text(position))
            self._series[key].show(1)

    @property
    def placed(self) -> list[str]:
        return [circuit for name, circuit, _ in self._series if name == health.POSITION.name]

    def succeeded(self, duration: float | None) -> None:
        if self.errors.pop("", None):
            log.info("meter %r is up again", self.config.name)
            self._remove(health.FAULT, "")
        self.up.show(1)
        self.last_success.show(round(time.time(), 3))
        if duration is not None:
            self.duration.show(round(duration, 4))

    def failed(self, error: BusError) -> None:
        if not self.info:
            self.describe({})
        self._fault("", error)
        self.up.show(0)
        self.duration.hide()
        for circuit in self.names:
            self._get(health.CIRCUIT_UP, circuit).show(0)

    def circuits_succeeded(self, circuits: Iterable[str]) -> None:
        for circuit in circuits:
            if self.errors.pop(circuit, None):
                log.info("%s is up again", self.title(circuit))
                self._remove(health.FAULT, circuit)
            self._get(health.CIRCUIT_UP, circuit).show(1)

    def circuits_failed(self, circuits: Iterable[str], error: BusError) -> None:
        for circuit in circuits:
            if circuit not in self.names:
                self.name_circuit(circuit, "")
            self._fault(circuit, error)
            self._get(health.CIRCUIT_UP, circuit).show(0)

    def drop_circuit(self, circuit: str) -> None:
        self.names.pop(circuit, None)
        self.errors.pop(circuit, None)
        for metric in health.CIRCUIT_UP, health.CIRCUIT_INFO, health.FAULT, health.POSITION:
            self._remove(metric, circuit)

    def withheld(self, reason: str, circuit: str, what: str, is_news: bool, count: int = 1) -> None:
        """Count readings that were withheld once, and name them if that is news."""
        self.count_withheld(reason, count)
        if is_news and reason in WHY:
            log.warning("%s: %s is withheld: %s", self.title(circuit), what, WHY[reason])

    def count_withheld(self, reason: str, count: int = 1) -> None:
        self._get(health.WITHHELD, "", f'reason="{reason}"').add(count)

    def keep_withheld(self, reason: str, circuit: str, reading: object, metric: Metric, detail: str) -> None:
        spell = self._spells.get((circuit, reason)) or self._spells.setdefault((circuit, reason), Spell())
        spell.metrics[reading], spell.detail = metric, detail
        spell.go_on(self.title(circuit), reason, self.config.interval, self._logged_at)
        self._show_spell(reason, circuit, spell)

    def end_withheld(self, reason: str, circuit: str, reading: object) -> None:
        if spell := self._spells.get((circuit, reason)):
            spell.metrics.pop(reading, None)
            self._show_spell(reason, circuit, spell)
            if not spell.metrics:
                # A new dictionary, since one that is emptied keeps its memory.
                self._spells = {key: each for key, each in self._spells.items() if each is not spell}

    def long_withheld(self) -> list[Withholding]:
        return [spell.describe(*key) for key, spell in self._spells.items() if spell.is_long]

    def accepted(self, verdict: Verdict, circuit: str, metric: Metric, value: float) -> None:
        # A counter of the user's own may be energy too, whatever its name.
        is_billed = is_energy_total(metric) or (is_own(metric) and metric.group != "status")
        if is_billed:
            self._get(health.COUNTER_RESETS if verdict is Verdict.RESET else health.COUNTER_JUMPS).add()
        level, title = logging.WARNING if is_billed else logging.INFO, self.title(circuit)
        log.log(level, "%s: %s made a real %s to %s", title, metric.name, verdict.value, value)

    def refusals(self, count: int) -> None:
        if count:
            self._get(health.REFUSED).show(count)
        elif (health.REFUSED.name, "", "") in self._series:
            self._remove(health.REFUSED, "")

    def close(self) -> None:
        for series in self._series.values():
            series.hide()

    def title(self, circuit: str = "") -> str:
        return f"meter {self.config.name!r}" + (f" circuit {circuit}" if circuit else "")

    def _fault(self, circuit: str, error: BusError) -> None:
        earlier = self.errors.get(circuit)
        # A silent meter fails in many ways, but a verdict on one that answers is news.
        if not earlier or (error.reason is not earlier.reason and error.reason not in REQUEST_REASONS):
            log.warning("%s is down: %s", self.title(circuit), error)
        # A traceback would keep every frame of the poll alive.
        self.errors[circuit] = self.last_error = error.with_traceback(None)
        self._replace(health.FAULT, circuit, {"reason": error.reason.label})

    def _show_spell(self, reason: str, circuit: str, spell: Spell) -> None:
        if spell.is_long:
            series = self._get(health.LONG_WITHHELD, circuit, f'reason="{reason}"')
            series.show(len(spell.metrics))
            if not spell.metrics:
                series.hide()

    def _get(self, metric: Metric, circuit: str = "", more: str = "") -> Series:
        key = metric.name, circuit, more
        if key not in self._series:
            self._series[shared(key)] = Series(self.board, metric, self.labels(circuit), more)
        return self._series[key]

    def _replace(self, metric: Metric, circuit: str, labels: Mapping[str, str]) -> None:
        """Show the one series of `metric` that the circuit has, whose labels carry the news."""
        if (metric.name, circuit, more := label_text(labels)) not in self._series:
            self._remove(metric, circuit)
            self._get(metric, circuit, more).show(1)

    def _remove(self, metric: Metric, circuit: str) -> None:
        for key in [key for key in self._series if key[:2] == (metric.name, circuit)]:
            self._series.pop(key).hide()
