"""From a reply's bytes to the series that it feeds."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from time import monotonic
from typing import NamedTuple

from exporter.collector.board import Series, label_text
from exporter.collector.clock import clock_reading
from exporter.collector.guard import Verdict
from exporter.collector.report import Report
from exporter.config.sharing import shared
from exporter.profiles.layout import Read
from exporter.profiles.model import Point
from exporter.profiles.quantities import is_energy_total
from exporter.profiles.scaling import Scaling
from exporter.profiles.scope import Scope
from exporter.registers.codec import Raw

# All ones, in 32 and 64 bits, with and without a sign.
_FILLERS = frozenset({2**31 - 1, 2**32 - 1, 2**63 - 1, 2**64 - 1})
# None is "not applicable", and NaN a value that cannot be had.
Values = list[float | None]


class Reading(Series):
    __slots__ = ("circuit", "guard", "point", "withheld")

    def __init__(self, point: Point, circuit: str, report: Report, is_guarded: bool) -> None:
        labels = report.labels(circuit, beside=point.labels)
        super().__init__(report.board, point.metric, labels, _point_labels(point))
        self.point, self.circuit = point, circuit
        # Why its last value was not served.
        self.withheld = ""
        is_guarded = is_guarded and point.metric.type == "counter"
        self.guard = report.totals.guard(point, circuit, report.config.interval) if is_guarded else None

    def withhold(self, report: Report, reason: str, detail: str = "", is_expected: bool = False) -> None:
        """`is_expected`: it is counted, but calls for nobody."""
        if self.withheld != reason:
            self.release(report)
        self.hide()
        self.withheld = reason
        report.count_withheld(reason)
        if not is_expected:
            report.keep_withheld(reason, self.circuit, self, self.point.metric, detail)

    def release(self, report: Report) -> None:
        if self.withheld:
            report.end_withheld(self.withheld, self.circuit, self)
            self.withheld = ""

    def drop(self, report: Report) -> None:
        """It has no value, and nothing is wrong with that."""
        self.hide()
        self.release(report)


@lru_cache(maxsize=4096)
def _point_labels(point: Point) -> str:
    return label_text(dict(point.labels))


class Batch:
    """The readings of one unit that one request brings."""

    __slots__ = (
        "_live_raws",
        "_report",
        "_scope",
        "_version",
        "data",
        "read",
        "readings",
        "scalings",
        "was_blank",
    )

    def __init__(self, read: Read, readings: Iterable[Reading], scope: Scope, report: Report) -> None:
        self.read, self.readings, self._scope, self._report = read, tuple(readings), scope, report
        self.scalings: tuple[Scaling | None, ...] = ()
        self.data, self.was_blank = b"", False
        self._version = -1
        self._live_raws: tuple[Raw, ...] = ()

    @property
    def is_blank(self) -> bool:
        """Whether every value in the reply is zero."""
        for raw_of in self.read.readers:  # noqa: SIM110 - the first value nearly always ends it
            if raw_of(self.data):
                return False
        return True

    def take(self, data: bytes) -> bool:
        """Keep a reply, and follow the scales in it. Returns whether any has changed."""
        self.data, scope, live = data, self._scope, self.read.live
        if not live:
            return False
        before, raws = scope.version, tuple([raw_of(data) for _, raw_of in live])
        if raws != self._live_raws or before != self._version:
            self._live_raws = shared(raws)
            for (setting, _), raw in zip(live, raws, strict=True):
                scope.put(setting, [raw])
        return scope.version != before

    def decode(self) -> Values:
        scope, data = self._scope, self.data
        if self._version != scope.version:
            self._version, self.scalings = scope.version, self.read.scalings(scope)
        return [
            None if raw is None else scaling.apply(raw) if scaling else math.nan
            for raw, scaling in zip(self.read.raws(data), self.scalings, strict=True)
        ]

    def serve(
        self, now: float, values: Values | None = None, is_loaded: Callable[[], bool] = bool
    ) -> set[str]:
        """Serve what the reply holds. Returns the reasons for which counters are newly in doubt.

        `is_loaded` says whether power flows, in which case the totals cannot all stay at zero.
        """
        report, doubts = self._report, set()
        values = self.decode() if values is None else values
        rows = zip(self.readings, values, self.read.limits, strict=True)
        for at, (reading, value, (_, low, high)) in enumerate(rows):
            if value is None:
                reading.drop(report)
            elif not low <= value <= high:
                self._refuse(at, value)
            elif reading.guard:
                if doubt := self._judge(at, value, now, is_loaded):
                    doubts.add(doubt)
            elif reading.point.metric.clock:
                self._show_time(reading, value)
            else:
                if reading.withheld:
                    reading.release(report)
                reading.show(value)
        return doubts

    def hide(self) -> None:
        for reading in self.readings:
            reading.drop(self._report)

    def fail(self, reason: str = "unread") -> None:
        for reading in self.readings:
            reading.withhold(self._report, reason)

    def _refuse(self, at: int, value: float) -> None:
        reading, report = self.readings[at], self._report
        if value == value:
            reading.withhold(report, "implausible", f"it reads {value:g}")
        else:
            reading.withhold(report, "invalid" if self.scalings[at] else "no_scale")

    def _show_time(self, reading: Reading, value: float) -> None:
        value = clock_reading(reading.point.metric.clock or "", value, self._report.config.timezone)
        if value == value:
            reading.release(self._report)
            reading.show(value)
        else:
            reading.withhold(self._report, "invalid")

    def _judge(self, at: int, value: float, now: float, is_loaded: Callable[[], bool]) -> str | None:
        """Returns why the total is newly in doubt, if it is."""
        reading, scaling, report = self.readings[at], self.scalings[at], self._report
        guard, metric, totals = reading.guard, reading.point.metric, report.totals
        assert guard and scaling
        if totals.other_serial:
            reading.withhold(report, "serial_changed", f"{totals.other_serial!r}, not {totals.serial!r}")
            return None
        if value == guard.value:
            is_filler = False
        elif value:
            is_filler = self.read.readers[at](self.data) in _FILLERS
        else:
            is_filler = is_energy_total(metric) and not totals.has_counted(reading.circuit) and is_loaded()
        verdict = guard.judge(value, now, scaling.resolution, is_filler)
        if verdict is Verdict.SERVE:
            reading.release(report)
        elif verdict is Verdict.STEP_BACK:
            reading.withhold(report, verdict.value, is_expected=True)
        elif verdict in (Verdict.RESET, Verdict.JUMP):
            reading.release(report)
            report.accepted(verdict, reading.circuit, metric, value)
        else:
            # A trip counter, or a count that a power cut clears, may well rest at zero.
            reading.withhold(report, verdict.value, is_expected=not value and metric.group == "status")
            return verdict.value if guard.is_newly_doubted else None
        assert guard.value is not None
        reading.show(guard.value)
        return None


class Reply(NamedTuple):
    batch: Batch
    values: Values

    def impossible(self) -> list[tuple[str, float]]:
        """The kind and the value of each reading that no supply can have."""
        rows = zip(self.values, self.batch.read.limits, strict=True)
        return [(kind, value) for value, (kind, low, high) in rows if value and (value < low or value > high)]


def decoded(replies: list[tuple[Batch, bytes]]) -> list[Reply]:
    """Under the scales that any of the replies brings, and each one's own before those."""
    has_changed = [batch.take(data) for batch, data in replies]
    if len(replies) == 1 or not any(has_changed):
        return [Reply(batch, batch.decode()) for batch, _ in replies]
    made = []
    for batch, data in replies:
        batch.take(data)
        made.append(Reply(batch, batch.decode()))
    return made


def serve(replies: list[tuple[Batch, bytes]]) -> set[str]:
    """Serve replies as they are. Returns why counters are newly in doubt."""
    now = monotonic()
    return {doubt for batch, values in decoded(replies) for doubt in batch.serve(now, values)}
