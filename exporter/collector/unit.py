"""One Modbus unit's settings, reads and readings: a whole meter, a main unit or a sub-meter."""

import logging
from collections.abc import Container, Iterable, Iterator, Mapping
from time import monotonic

from exporter.bus.errors import BusError, Reason
from exporter.collector.access import REFUSALS_LAST, Access
from exporter.collector.asking import Job, Urgency, unless_refused
from exporter.collector.cadence import next_turn
from exporter.collector.guard import Verdict
from exporter.collector.readings import Batch, Reading, decoded
from exporter.collector.report import Report
from exporter.collector.screening import check_awake, check_plausible, publish
from exporter.collector.settings import SettingsReader
from exporter.collector.steps import PHASES, Step, carried_over
from exporter.profiles.layout import Layout, Read, lay_out
from exporter.profiles.model import Point, Setting
from exporter.profiles.scope import Scope
from exporter.profiles.selection import Selection
from exporter.registers.fields import Span

log = logging.getLogger(__name__)

__all__ = ["Step", "Unit", "carried_over"]

_LONGEST_BACK_OFF = 60
_NO_VALUE = ("", "invalid", "implausible", "no_scale", "scale_not_heard", "unread")


class _Readings(Mapping[Point, Reading]):
    """By point. A dictionary for each unit would be a twentieth of a large site's memory."""

    __slots__ = ("_places", "_readings")

    def __init__(self, layout: Layout, readings: Iterable[Reading]) -> None:
        self._places, self._readings = layout.places, tuple(readings)

    def __getitem__(self, point: Point) -> Reading:
        return self._readings[self._places[point]]

    def __iter__(self) -> Iterator[Point]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._readings)


class Unit:
    def __init__(
        self,
        number: int,
        access: Access,
        selection: Selection,
        scope: Scope,
        report: Report,
        is_guarded: bool,
    ) -> None:
        """`number` is a sub-meter's, or 0."""
        self.number, self.access, self.scope, self.selection = number, access, scope, selection
        self._report, self._is_guarded, self._phase = report, is_guarded, next(PHASES)
        self.layout = Layout()
        self.readings: Mapping[Point, Reading] = {}
        self.fast: list[Step] = []
        self.slow: list[Step] = []
        self.circuits: tuple[str, ...] = (str(number),) if number else ()
        self.is_up = False
        self.settings_due = self.retry_at = 0.0
        # After a failure the unit is only probed, until it answers.
        self.needs_probe, self._failures = False, 0
        self._is_asleep = False
        self._settings = SettingsReader(access, selection, scope)

    @property
    def has_values(self) -> bool:
        """Whether any reading is served, or only waits to be believed."""
        return any(
            each.is_shown or (each.guard and each.withheld not in _NO_VALUE)
            for each in self.readings.values()
        )

    def set_up(self, retries: int) -> Job[None]:
        """Read the settings, make sure of the device, and plan the reads."""
        self.access.forget(older_than=REFUSALS_LAST)
        yield from self.access.try_again()
        wanted = self.selection.settings | self.layout.settings
        if self.number and self.selection.profile.survey != "none":
            # The circuits share one section, and each has only a part of its identity.
            wanted = frozenset(s for read in self._lay_out().fast for s, _ in read.live) & wanted or wanted
        # Where the site file names the serial number, it is a part of the identity.
        is_named = bool(self._report.config.serial_number and not self.number)
        yield from self._settings.read(wanted, retries, self._check_identity, self.is_up, is_named)
        yield from self._plan(retries, wanted)
        self.settings_due = next_turn(monotonic(), self._report.config.slow_interval, self._phase)

    def poll(self, retries: int, only_counters: bool) -> Job[set[str]]:
        """Read power and energy, and serve them together. Returns why counters are in doubt."""
        replies: dict[Span, bytes] = {}
        layout = None
        # A refusal changes the layout. What was read before it is not read again.
        while layout is not self.layout:
            layout = self.layout
            steps = [step for step in self.fast if step.has_counters] if only_counters else self.fast
            for step in steps:
                if step.span not in replies:
                    if (data := (yield from self.read(step, Urgency.POLL, retries))) is None:
                        layout = None
                        break
                    replies[step.span] = data
        if self._refuses_everything():
            raise BusError(Reason.REFUSED, f"unit {self.access.unit} refuses every reading")
        return self.serve([(step.batches[0], replies[step.span]) for step in steps], not only_counters)

    def serve(
        self, replies: list[tuple[Batch, bytes]], is_whole: bool = True, already_served: Container[Batch] = ()
    ) -> set[str]:
        """Serve a poll's replies, or raise BusError if they are no readings. Returns the new doubts."""
        version, values = self.scope.version, decoded(replies)
        if is_whole:
            was_asleep, self._is_asleep = self._is_asleep, True
            check_awake(values)
            self._is_asleep = False
            if was_asleep:
                # Its settings may have read as zeros too, so it is set up again first.
                raise BusError(Reason.ASLEEP)
        if self.scope.version != version:
            self._check_identity()
        check_plausible(values)
        doubts = publish(values, self._is_guarded, already_served)
        if self.layout.settings and doubts - {Verdict.UNCONFIRMED.value}:
            self.settings_due = 0  # A changed scale looks like a glitch.
        self.is_up, self._failures = True, 0
        return doubts

    def read(self, step: Step, urgency: Urgency, retries: int) -> Job[bytes | None]:
        """The step's data, or None if it was refused and the steps are planned anew."""
        data = yield from self.access.read(self.access.request(step.span, urgency), step.values, retries)
        if data is None:
            yield from self._plan(retries, self.selection.settings | self.layout.settings)
        return data

    def probe(self, urgency: Urgency, retries: int = 0) -> Job[None]:
        """One short request. Even a refusal shows that the unit is there."""
        if span := self._settings.shortest_read():
            request = self.access.request(span, urgency)
            if (yield from unless_refused(request, retries)) and self._refuses_everything():
                self.access.forget()
            self.access.note_answer(request.span)
        self.needs_probe = False

    def follow_main(self) -> None:
        """After the main unit's settings are read: they may choose other points for this sub-meter."""
        if self._lay_out() is not self.layout:
            self.settings_due = 0

    def back_off(self, error: BusError) -> None:
        if error.reason is Reason.ASLEEP:
            # It answers, and is to be served as soon as it wakes.
            self.retry_at = 0
            return
        self._is_asleep, self.settings_due = False, 0
        self.needs_probe = True
        self._failures += 1
        pause = self._report.config.interval * 2 ** min(self._failures - 1, 20)
        self.retry_at = monotonic() + min(pause, _LONGEST_BACK_OFF)
        if error.reason is Reason.WRONG_DEVICE:
            self.access.forget()

    def withdraw(self) -> None:
        """Serve nothing more until the unit is set up and read again."""
        self.is_up = False
        if not self._is_asleep:
            self.settings_due = 0
            self._settings.start_afresh()
        self.access.note_down()
        for reading in self.readings.values():
            reading.drop(self._report)
            if reading.guard:
                reading.guard.interrupt()
        for step in self.slow:
            step.due = 0

    def batch(self, read: Read) -> Batch:
        return Batch(read, (self.readings[point] for point in read.points), self.scope, self._report)

    def _check_identity(self) -> None:
        identify = self.selection.section.identify
        if identify and not self.scope.evaluate(identify):
            raise BusError(
                Reason.WRONG_DEVICE, f"unit {self.access.unit} is no {self.selection.profile.title}"
            )

    def _refuses_everything(self) -> bool:
        # A main unit may have no readings of its own.
        is_main = self.selection.profile.submeters and not self.number
        return bool(self.access.refused and not self.readings and not is_main)

    def _lay_out(self) -> Layout:
        return lay_out(self.selection, self.scope, self.access.rules, self.access.refused, self.access.cost)

    def _plan(self, retries: int, already_read: frozenset[Setting]) -> Job[None]:
        while missing := (layout := self._lay_out()).settings - already_read:
            already_read |= missing
            yield from self.access.read_settings(missing, self.scope, retries)
        if layout is not self.layout:
            self._adopt(layout)

    def _adopt(self, layout: Layout) -> None:
        """Change to another layout. Readings that stay keep their value and their guard."""
        earlier, self.layout, points = self.readings, layout, layout.points
        if layout.untied:
            said = "%s: %d readings are absent, since no one read can bring them with their scales; %s"
            cure = "raise `max_registers` if the device and its gateway allow it"
            log.warning(said, self._report.title(str(self.number or "")), len(layout.untied), cure)
        for point in earlier.keys() - points:
            earlier[point].drop(self._report)
        self.readings = _Readings(layout, (earlier.get(point) or self._reading(point) for point in points))
        self.fast = [Step(read.span, (self.batch(read),)) for read in layout.fast]
        self.slow = carried_over(self.slow, [Step(read.span, (self.batch(read),)) for read in layout.slow])

    def _reading(self, point: Point) -> Reading:
        return Reading(point, point.circuit(self.number), self._report, self._is_guarded)
