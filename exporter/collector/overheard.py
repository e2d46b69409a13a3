"""A meter that another master polls. Its readings come from whatever replies were heard last."""

from collections.abc import Iterable
from contextlib import suppress
from time import monotonic

from exporter.bus.errors import BusError, Reason
from exporter.bus.line import Line
from exporter.bus.listening import Heard, Overheard
from exporter.collector.board import Board
from exporter.collector.hearing import Hearing
from exporter.collector.identity import introduce
from exporter.collector.meter import Meter
from exporter.collector.overheard_unit import OverheardUnit, replies_of
from exporter.collector.owners import Owners
from exporter.config.site import MeterConfig
from exporter.profiles.quantities import is_energy
from exporter.registers.fields import Span

_LISTED = 6


class OverheardMeter(Meter):
    unit_type, is_overheard = OverheardUnit, True

    def hear(self, heard: Heard, link_error: BusError | None = None, silence: str = "") -> None:
        """Serve what is fresh. `silence` says what the line carries, for when nothing is."""
        self.report.hearing = self.report.hearing or Hearing()
        try:
            if link_error:
                raise link_error
            self._hear(heard, silence)
        except BusError as error:
            self.fail(error)
        else:
            self.polled_at = monotonic()
            self.report.succeeded(None)
        metrics = tuple(dict.fromkeys(metric for unit in self._units for metric in unit.available))
        self.report.hearing = Hearing(metrics, any(map(is_energy, metrics)), self._missing())

    @property
    def is_settling(self) -> bool:
        """Whether it is yet to be heard, or has a total that is yet to be believed."""
        guards = (reading.guard for unit in self.units for reading in unit.readings.values())
        return not self.report.up.value or any(guard and guard.is_newly_doubted for guard in guards)

    @property
    def _units(self) -> list[OverheardUnit]:
        return [unit for unit in self.units if isinstance(unit, OverheardUnit)]

    def _hear(self, heard: Heard, silence: str) -> None:
        self._owners.check(self.config)
        now, profile = monotonic(), self.config.profile
        on_main = replies_of(heard, self.main.access.unit, profile, now)
        if self._surveyor and on_main:
            self._survey_from(on_main)
        main = self._units[0]
        main.take_settings(on_main)
        introduce(main, self.report)
        with suppress(BusError):  # A list of sub-meters that is never heard is named below.
            self.circuits.find()
        main.hear(on_main)
        is_heard = any(reply.is_fresh for reply in on_main)
        for unit in self._units[1:]:
            is_heard |= self._hear_circuit(unit, replies_of(heard, unit.access.unit, profile, now), on_main)
        if not is_heard:
            raise BusError(Reason.NOT_HEARD, silence)
        if not any(unit.has_values for unit in self.units):
            raise BusError(Reason.NO_READINGS, self._why_nothing_fits(on_main))

    def _hear_circuit(self, unit: OverheardUnit, own: list[Overheard], on_main: list[Overheard]) -> bool:
        is_heard = any(reply.is_fresh for reply in own)
        try:
            self.circuits.claim(unit)
            unit.take_settings(own)
            self.circuits.name(unit)
            unit.hear(own, on_main)
            if not unit.has_values:
                raise BusError(Reason.NO_READINGS if is_heard else Reason.NOT_HEARD)
            self.report.circuits_succeeded(unit.circuits)
        except BusError as error:
            unit.withdraw()
            self.report.circuits_failed(unit.circuits, error)
        return is_heard

    def _survey_from(self, replies: list[Overheard]) -> None:
        """What was never heard counts as refused."""
        job = self._survey(0)
        with suppress(StopIteration):
            request = next(job)
            while True:
                data = _cut_out(request.span, replies)
                request = job.throw(BusError(Reason.REFUSED)) if data is None else job.send(data)

    def _missing(self) -> tuple[Span, ...]:
        spans = {span for unit in self._units for span in unit.missing}
        if (submeters := self.main.selection.profile.submeters) and not self.circuits.units:
            settings = self.main.selection.settings_behind([submeters.exists])
            spans |= {each.extent for each in settings if self.main.scope.get(each.name) is None}
        return tuple(sorted(spans))

    def _why_nothing_fits(self, replies: list[Overheard]) -> str:
        if missing := self._missing():
            return f"the other master never asks for its settings at {_listed(missing)}"
        asked = [reply.span for reply in replies if reply.is_fresh]
        return self._why_no_readings() or f"the other master asks for {_listed(sorted(asked))}"


def overhear(config: MeterConfig, line: Line, heard: Heard) -> Meter:
    """What has been heard so far, taken as a meter of this profile, with no counter guard."""
    meter = OverheardMeter(config, "", line, Board(), Owners(), is_guarded=False)
    meter.hear(heard)
    return meter


def _cut_out(span: Span, replies: list[Overheard]) -> bytes | None:
    for reply in reversed(replies):
        if reply.span.holds(span):
            return reply.data[2 * (span.address - reply.span.address) :][: span.byte_count]
    return None


def _listed(spans: Iterable[Span]) -> str:
    texts = list(map(str, spans))
    return ", ".join(texts[:_LISTED]) + " and more" * (len(texts) > _LISTED)
