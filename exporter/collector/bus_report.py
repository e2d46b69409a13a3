"""How a bus is doing, as series and as log lines."""

import logging
from collections.abc import Iterable

from exporter.bus.bus import Bus
from exporter.bus.errors import REQUEST_REASONS, BusError
from exporter.collector.board import Board, Series, label_text
from exporter.collector.cadence import Cadence
from exporter.config.site import BusConfig
from exporter.profiles import health
from exporter.profiles.vocabulary import Metric

log = logging.getLogger(__name__)


class BusReport:
    def __init__(self, name: str, board: Board) -> None:
        self._name = name
        self._all: list[Series] = []

        def series(metric: Metric, first: int | None = 0, **labels: str) -> Series:
            self._all.append(made := Series(board, metric, label_text({"bus": name, **labels})))
            if first is not None:
                made.show(first)
            return made

        self.up, self.missed = series(health.BUS_UP, None), series(health.MISSED_POLLS)
        self._requests, self._busy = series(health.REQUESTS), series(health.BUS_BUSY)
        self.polls, self._overloaded = series(health.POLLS), series(health.BUS_OVERLOADED)
        self.restarts = series(health.BUS_RESTARTS)
        self._interval = series(health.BUS_INTERVAL, None)
        self._errors = {
            reason: series(health.REQUEST_ERRORS, reason=reason.label) for reason in REQUEST_REASONS
        }

    @property
    def is_overloaded(self) -> bool:
        return bool(self._overloaded.value)

    def describe(self, config: BusConfig) -> None:
        self._interval.show(max((meter.interval for meter in config.meters), default=0))

    def poll_ended(self, bus: Bus) -> None:
        self.polls.add()
        self._requests.show(bus.requests)
        self._busy.show(round(bus.busy_seconds, 4))
        for reason, count in bus.errors.items():
            self._errors[reason].show(count)
        self.link_is(bus.link.error)

    def link_is(self, error: BusError | None) -> None:
        if error and self.up.value != 0:
            log.warning("bus %r is down: %s", self._name, error)
        elif not error and self.up.value == 0:
            log.info("bus %r is up again", self._name)
        self.up.show(0 if error else 1)

    def load(self, cadences: Iterable[Cadence]) -> None:
        """A bus is overloaded from when one meter is late again and again until none is late."""
        is_overloaded = any(cadence.lateness for cadence in cadences)
        if is_overloaded and not self.is_overloaded:
            cure = "lengthen `interval`, collect less, raise the baud rate or split the bus"
            log.warning("bus %r is overloaded and cannot keep to its intervals; %s", self._name, cure)
        elif self.is_overloaded and not is_overloaded:
            log.info("bus %r keeps to its intervals again", self._name)
        self._overloaded.show(int(is_overloaded))

    def close(self) -> None:
        for series in self._all:
            series.close()
