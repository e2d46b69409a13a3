"""One Modbus unit's settings, reads and readings: a whole meter, a main unit or a sub-meter."""

import logging
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from time import monotonic

from exporter.bus.errors import BusError, Reason
from exporter.collector.access import REFUSALS_LAST, Access
from exporter.collector.asking import Job, Urgency, unless_refused
from exporter.collector.cadence import next_turn
from exporter.collector.guard import Verdict
from exporter.collector.readings import Batch, Reading, decoded
from exporter.collector.report import Report
from exporter.collector.screening import check_awake, check_plausible, publish
from exporter.profiles.layout import Layout, Read, lay_out
from exporter.profiles.model import Point, Setting
from exporter.profiles.scope import Scope
from exporter.profiles.selection import Selection
from exporter.registers.fields import Span

log = logging.getLogger(__name__)

_LONGEST_BACK_OFF, _INFO_TRIES = 60, 3
_SILENCES = (Reason.TIMEOUT, Reason.GATEWAY_TIMEOUT)
_NO_SETTINGS: frozenset[Setting] = frozenset()
_NO_VALUE = ("", "invalid", "implausible", "no_scale", "scale_not_heard", "unread")
# Multiples of the golden ratio stay evenly spread over 0 to 1, however many are taken.
_PHASES = (index * 0.6180339887 % 1 for index in count())


@dataclass(slots=True, eq=False)
class Step:
    """One request that recurs. One to a main unit may bring the readings of several sub-meters."""

    span: Span
    batches: tuple[Batch, ...]
    # 0 until the step's first turn.
    due: float = 0.0
    read_at: float = 0.0
    phase: float = field(default_factory=lambda: next(_PHASES))

    def fail(self) -> None:
        for batch in self.batches:
            batch.fail()

    @property
    def has_counters(self) -> bool:
        return any(reading.guard for batch in self.batches for reading in batch.readings)

    @property
    def values(self) -> Iterator[Span]:
        return (span for batch in self.batches for span in batch.read.values)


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
        self._report, self._is_guarded, self._phase = report, is_guarded, next(_PHASES)
        self.layout = Layout()
        self.readings: dict[Point, Reading] = {}
        self.fast: list[Step] = []
        self.slow: list[Step] = []
        self.circuits: tuple[str, ...] = (str(number),) if number else ()
        self.is_up = False
        self.settings_due = self.retry_at = 0.0
        # After a failure the unit is only probed, until it answers.
        self.needs_probe, self._failures = False, 0
        self._info_failures = 0
        self._is_asleep = False
        self._ignored: frozenset[Setting] = _NO_SETTINGS

    @property
    def has_values(self) -> bool:
        """Whether any reading is served, or only waits to be believed."""
        return any(
            each.value is not None or (each.guard and each.withheld not in _NO_VALUE)
            for each in self.readings.values()
        )

    def set_up(self, retries: int) -> Job[None]:
        """Read the settings, make sure of the device, and plan the reads."""
        self.access.forget(older_than=REFUSALS_LAST)
        yield from self.access.try_again()
        selection = self.selection
        wanted = (selection.settings | self.layout.settings) - self._ignored
        first = _with_identity(selection, wanted) - self._ignored
        if self.number and selection.profile.survey != "none":
            # The circuits share one section, and each has only a part of its identity.
            wanted = first = (
                frozenset(s for read in self._lay_out().fast for s, _ in read.live) & first or first
            )
        elif first and self.is_up and not self._info_failures:
            first = wanted  # It is no stranger, and fewer requests may do.
        yield from self._read_identity(first, retries)
        self._check_identity()
        # Where the site file names the serial number, it is a part of the identity.
        is_named = self._report.config.serial_number and not self.number
        optional = frozenset() if is_named else selection.info_settings - first
        yield from self.access.read_settings(wanted - first - optional - self._ignored, self.scope, retries)
        yield from self._read_info(optional)
        yield from self._plan(retries, wanted)
        self.settings_due = next_turn(monotonic(), self._report.config.slow_interval, self._phase)

    def poll(self, retries: int, only_counters: bool) -> Job[set[str]]:
        """Read power and energy, and serve them together. Returns why counters are in doubt."""
        replies: dict[Span, bytes] = {}

        def steps() -> list[Step]:
            return [step for step in self.fast if step.has_counters] if only_counters else self.fast

        while step := next((step for step in steps() if step.span not in replies), None):
            if (data := (yield from self.read(step, Urgency.POLL, retries))) is not None:
                replies[step.span] = data
        if self._refuses_everything():
            raise BusError(Reason.REFUSED, f"unit {self.access.unit} refuses every reading")
        return self.serve([(step.batches[0], replies[step.span]) for step in steps()], not only_counters)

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
        section = self.selection.section
        if section.settings or any(not point.is_on_main for point in section.points):
            request = self.access.request(self._shortest_read(), urgency)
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
        self._is_asleep, self.settings_due, self._ignored = False, 0, _NO_SETTINGS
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
            self.settings_due, self._info_failures = 0, 0
        self.access.note_down()
        for reading in self.readings.values():
            reading.drop(self._report)
            if reading.guard:
                reading.guard.interrupt()
        for step in self.slow:
            step.due = 0

    def batch(self, read: Read) -> Batch:
        return Batch(read, (self.readings[point] for point in read.points), self.scope, self._report)

    def _read_identity(self, settings: frozenset[Setting], retries: int) -> Job[None]:
        """Some meters ignore the request for a model code that they lack. A profile may allow for that."""
        try:
            yield from self.access.read_settings(settings, self.scope, retries)
        except BusError as error:
            if error.reason not in _SILENCES or not self._may_ignore_identity():
                raise
            if not (yield from self.access.is_answered(self._shortest_read())):
                raise
            try:
                yield from self.access.read_settings(settings, self.scope, retries)
            except BusError as again:
                if again.reason not in _SILENCES:
                    raise
                self._ignored = self.selection.identity
                yield from self.access.read_settings(settings - self._ignored, self.scope, retries)

    def _may_ignore_identity(self) -> bool:
        identify, identity = self.selection.section.identify, self.selection.identity
        is_never_given = all(self.scope.get(setting.name) is None for setting in identity)
        return bool(identify and identity and is_never_given and self.scope.evaluate(identify))

    def _shortest_read(self) -> Span:
        section = self.selection.section
        spans = [
            setting.fields[0].span for setting in self.selection.identity if not self._may_ignore_identity()
        ]
        spans = spans or [point.field.span for point in section.points if not point.is_on_main][:1]
        spans = spans or [setting.fields[0].span for setting in section.settings.values()]
        return section.rules.aligned(min(spans, key=lambda span: (span.size, span)))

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

    def _read_info(self, settings: frozenset[Setting]) -> Job[None]:
        """Some meters ignore a request for a serial number that they lack, yet read well."""
        if self._info_failures < _INFO_TRIES:
            try:
                yield from self.access.read_settings(settings, self.scope, 0)
                self._info_failures = 0
            except BusError:
                self._info_failures += 1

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
        self.readings = {point: earlier.get(point) or self._reading(point) for point in points}
        self.fast = [Step(read.span, (self.batch(read),)) for read in layout.fast]
        self.slow = carried_over(self.slow, [Step(read.span, (self.batch(read),)) for read in layout.slow])

    def _reading(self, point: Point) -> Reading:
        return Reading(point, point.circuit(self.number), self._report, self._is_guarded)


@lru_cache(maxsize=1024)
def _with_identity(selection: Selection, settings: frozenset[Setting]) -> frozenset[Setting]:
    """The identity and what is beside it. These come first, so that a stranger is asked for nothing else."""
    block_of = selection.rules.block_of
    blocks = {block_of(setting.extent) for setting in selection.identity} - {None}
    return selection.identity | {setting for setting in settings if block_of(setting.extent) in blocks}


def carried_over(earlier: list[Step], steps: list[Step]) -> list[Step]:
    """The steps, keeping the earlier one, and so its turn, wherever it does the same."""

    def work(step: Step) -> object:
        return step.span, tuple(batch.readings for batch in step.batches)

    known = {work(step): step for step in earlier}
    return [known.get(work(step), step) for step in steps]
