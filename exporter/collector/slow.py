"""The slow groups, which are read in what time a poll leaves."""

from collections.abc import Callable
from time import monotonic

from exporter.bus.errors import LINK_REASONS, UNANSWERED, BusError
from exporter.collector.asking import Job, Urgency
from exporter.collector.cadence import next_turn
from exporter.collector.circuits import Circuits
from exporter.collector.readings import decoded
from exporter.collector.report import Report
from exporter.collector.screening import publish
from exporter.collector.steps import Step
from exporter.collector.unit import Unit

# A reading that a busy bus leaves unread for this many of its intervals, and seconds, is dropped.
_STALE_INTERVALS, _STALE_SECONDS = 3, 60


class SlowGroups:
    __slots__ = ("_circuits", "_main", "_report")

    def __init__(self, main: Unit, circuits: Circuits, report: Report) -> None:
        self._main, self._circuits, self._report = main, circuits, report

    def read(self, retries: int, is_time_up: Callable[[], bool]) -> Job[None]:
        """Read the steps that are due, the longest waiting first."""
        if not (steps := [step for _, step in self._steps()]):
            return
        began, config = monotonic(), self._report.config
        period = max(config.slow_interval, config.interval)
        for step in steps:
            if not step.due:
                step.due = step.read_at = began
            elif began - step.read_at > max(_STALE_INTERVALS * period, _STALE_SECONDS):
                step.read_at = began
                step.fail()
        # Even a late poll reads one step. Once steps miss a whole turn, it reads one for each fast read.
        is_starved = began - min(step.due for step in steps) > period
        owed = sum(len(unit.fast) for unit in (self._main, *self._circuits)) if is_starved else 1
        done: set[Step] = set()
        while due := [(unit, step) for unit, step in self._steps() if step.due <= began and step not in done]:
            unit, step = min(due, key=lambda pair: pair[1].due)
            done.add(step)
            is_heard = yield from self._read_step(unit, step, retries)
            owed -= 1
            if not is_heard or (owed <= 0 and is_time_up()):
                break

    def _steps(self) -> list[tuple[Unit, Step]]:
        own = [(unit, step) for unit in (self._main, *self._circuits) if unit.is_up for step in unit.slow]
        return own + [(self._main, step) for step in self._circuits.main_steps()]

    def _read_step(self, unit: Unit, step: Step, retries: int) -> Job[bool]:
        """False if nothing answered. A failure costs only the step's own readings."""
        period = self._report.config.slow_interval
        try:
            data = yield from unit.read(step, Urgency.SLOW, retries)
        except BusError as error:
            self._report.last_error = error.with_traceback(None)
            step.due = next_turn(monotonic(), period, step.phase)
            step.fail()
            return error.reason not in UNANSWERED | LINK_REASONS
        if data is not None:
            step.read_at = monotonic()
            # A counter that is newly in doubt stays due, and so is read again in the next poll.
            if not publish(decoded([(batch, data) for batch in step.batches]), is_guarded=False):
                step.due = next_turn(step.read_at, period, step.phase)
        return True
