"""What follows a meter's notification: a count, and an early poll."""

from collections.abc import Mapping
from time import monotonic
from weakref import WeakKeyDictionary

from exporter.collector.board import Series, label_text
from exporter.collector.bus_task import BusTask
from exporter.collector.collector import Collector
from exporter.collector.meter import Meter
from exporter.history.family import Notifications
from exporter.profiles.health import NOTIFICATIONS

# After an early poll a bus rests from them for this many seconds, and this many times the poll's length.
_LEAST_REST, _REST_POLLS = 1.0, 5


class Notices:
    """Every series exists from the moment that its circuit is found, so no message can add one."""

    def __init__(self, collector: Collector, layouts: Mapping[str, Notifications]) -> None:
        """`layouts` go by a profile's `log_requests`."""
        self._collector, self._layouts = collector, layouts
        # By a circuit's labels, then by setpoint.
        self._counts: dict[str, dict[str, Series]] = {}
        self._waiting: dict[Meter, BusTask] = {}
        self._rested_at: WeakKeyDictionary[BusTask, float] = WeakKeyDictionary()

    def take(self, data: bytes) -> bool:
        """Act on the registers that a sender wrote. False unless they are a known circuit's notification."""
        for poller, meter, layout in self._senders():
            if len(data) != 2 * layout.size:
                continue
            serial, address, setpoint = layout.decode(data)
            if serial != meter.report.info.get("serial") or setpoint not in layout.setpoints:
                continue
            if number := _submeter_at(address, meter, layout):
                self._counts_of(meter.report.labels(str(number)), layout)[setpoint].add()
                self._waiting[meter] = poller
                self._start_polls()
                return True
        return False

    def keep_up(self) -> None:
        """Follow the site's circuits, and start the polls that had to wait."""
        wanted = {
            meter.report.labels(str(unit.number)): layout
            for _, meter, layout in self._senders()
            for unit in meter.circuits
        }
        for labels in self._counts.keys() - wanted.keys():
            for series in self._counts.pop(labels).values():
                series.hide()
        for labels in wanted.keys() - self._counts.keys():
            self._counts_of(labels, wanted[labels])
        self._start_polls()

    def _senders(self) -> list[tuple[BusTask, Meter, Notifications]]:
        return [
            (poller, meter, layout)
            for poller in self._collector.pollers
            for meter in poller.meters
            if (layout := self._layouts.get(meter.config.profile.log_requests))
        ]

    def _counts_of(self, labels: str, layout: Notifications) -> dict[str, Series]:
        if labels not in self._counts:
            self._counts[labels] = counts = {}
            for setpoint in layout.setpoints:
                own = label_text({"setpoint": setpoint})
                counts[setpoint] = Series(self._collector.board, NOTIFICATIONS, labels, own)
                counts[setpoint].show(0)
        return self._counts[labels]

    def _start_polls(self) -> None:
        now = monotonic()
        for meter, poller in list(self._waiting.items()):
            if now >= self._rested_at.get(poller, 0):
                del self._waiting[meter]
                rest = max(_LEAST_REST, _REST_POLLS * (meter.report.duration.value or 0))
                self._rested_at[poller] = now + rest
                poller.poll_now(meter)


def _submeter_at(address: int, meter: Meter, layout: Notifications) -> int | None:
    numbers = {unit.access.unit - meter.config.unit: unit.number for unit in meter.circuits}
    bases = [meter.main.scope.get(name) or meter.config.unit for name in layout.bases] or [meter.config.unit]
    return next((numbers[address - base] for base in bases if address - base in numbers), None)
