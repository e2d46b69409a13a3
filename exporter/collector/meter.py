"""One meter's polls: set-up, power and energy, the slow groups, and what happens when they fail."""

from collections.abc import Iterator
from time import monotonic

from exporter.bus.errors import LINK_REASONS, BusError, Reason
from exporter.bus.line import Line
from exporter.collector.access import Access
from exporter.collector.asking import Job, Urgency, in_turn
from exporter.collector.base_address import main_unit
from exporter.collector.board import Board
from exporter.collector.circuits import Circuits, as_wired
from exporter.collector.guard import AGREEING_POLLS, Verdict
from exporter.collector.identity import introduce
from exporter.collector.owners import Owners
from exporter.collector.readings import Reading
from exporter.collector.report import Report
from exporter.collector.slow import SlowGroups
from exporter.collector.surveying import surveyed
from exporter.collector.totals import Totals
from exporter.collector.unit import Unit
from exporter.collector.withheld import WHY
from exporter.config.sharing import shared
from exporter.config.site import MeterConfig
from exporter.profiles.model import Profile
from exporter.profiles.quantities import is_energy_total
from exporter.profiles.scope import Scope
from exporter.profiles.selection import select
from exporter.profiles.survey import surveyor_of
from exporter.registers.planner import Cost

# Counters are served once three polls agree, so the second and third come this soon.
_CONFIRM_AFTER = 0.5


class Meter:
    unit_type, is_overheard = Unit, False

    def __init__(
        self,
        config: MeterConfig,
        bus_name: str,
        line: Line,
        board: Board,
        owners: Owners,
        is_guarded: bool = True,
        totals: Totals | None = None,
    ) -> None:
        """`totals` are those of the meter that had this name before a reload."""
        self.config, self.report = config, Report(config, bus_name, board, totals)
        self.retries, self._owners, self._is_guarded = line.retries, owners, is_guarded
        self._surveyor, self._needs_survey = surveyor_of(config.profile, config.options), True
        self._take_up(config.profile, shared(line.cost(config.profile.timing)))
        self._place_as_written()
        # When the next poll should start, and when the last one had read power and energy.
        self.due = self.polled_at = 0.0
        # Polls before this moment only confirm the counters.
        self.only_counters_until = 0.0
        self._confirmations = AGREEING_POLLS - 1
        self._probing: tuple[Unit, ...] = ()

    @property
    def units(self) -> list[Unit]:
        return [self.main, *self.circuits.units.values()]

    @property
    def readings(self) -> Iterator[Reading]:
        """Those that are served now."""
        return (each for unit in self.units for each in unit.readings.values() if each.is_shown)

    def poll(self) -> Job[None]:
        """Power and energy, then as much of the slow groups as fits before `due`."""
        began = monotonic()
        only_counters = began < self.only_counters_until and self.main.is_up
        try:
            self._owners.check(self.config)
            if self.main.needs_probe:
                yield from self._probe_main()
                began = monotonic()
            doubts = yield from self._poll_units(only_counters)
            if is_slow_read := not self._gives_readings():
                yield from self._slow.read(self.retries, lambda: False)
                if not self._gives_readings():
                    raise BusError(Reason.NO_READINGS, self._why_no_readings())
        except BusError as error:
            self.fail(error)
            return
        self.polled_at = monotonic()
        self.report.succeeded(None if only_counters else self.polled_at - began)
        if self._confirmations and Verdict.UNCONFIRMED.value in doubts:
            self._confirmations -= 1
            self.only_counters_until, self.due = self.due, min(self.due, self.polled_at + _CONFIRM_AFTER)
        if not is_slow_read and (self.main.slow or self.circuits.units):
            yield from self._slow.read(self.retries, lambda: monotonic() >= self.due)
        self.report.refusals(sum([len(unit.access.losses) for unit in self.units]))

    def probes(self) -> list[Job[None]]:
        """Jobs that look for silent sub-meters, apart from the poll so that they never hold it up."""
        if not self.circuits.units:
            return []
        waiting = (unit for unit in self.circuits if unit.needs_probe and unit not in self._probing)
        return [self._probe(unit) for unit in waiting if self.main.is_up and unit.retry_at <= monotonic()]

    def set_up(self) -> Job[None]:
        """Read the main unit's settings, and find the sub-meters from them."""
        yield from self._survey(self.retries)
        yield from self.main.set_up(self.retries)
        introduce(self.main, self.report)
        self.circuits.find()

    def reloaded(self, is_entry_changed: bool = False) -> None:
        """Totals that were withheld until a reload are served from where they are."""
        served = {
            reading.circuit
            for reading in self.readings
            if is_energy_total(reading.point.metric) and reading.value
        }
        self.report.totals.reloaded(is_entry_changed, served)

    def fail(self, error: BusError) -> None:
        """Serve nothing, and say why."""
        self._needs_survey |= error.reason is not Reason.ASLEEP
        self.main.withdraw()
        self.circuits.withdraw()
        self.report.failed(error)
        # A broken link says nothing about the meter, and has a back-off of its own.
        if error.reason not in LINK_REASONS:
            self.main.back_off(error)
            self.due = self.main.retry_at or self.due

    def move(self, bus_name: str, line: Line) -> None:
        """Follow a bus that was renamed or set otherwise."""
        self.retries, self.report.bus_name = line.retries, bus_name
        if self.report.up.value is not None:
            self.report.describe(self.report.info)

    def close(self) -> None:
        self.main.withdraw()
        self.circuits.withdraw()
        self.report.close()

    def _take_up(self, profile: Profile, cost: Cost) -> None:
        config, report = self.config, self.report
        selection, sub_selection = select(profile, config.options, config.groups)
        selection = as_wired(selection, config)
        access = Access(report.title(), main_unit(config), selection, cost)
        scope = Scope(profile.main, dict(config.options))
        self.main = self.unit_type(0, access, selection, scope, report, self._is_guarded)
        self.circuits = Circuits(self.main, sub_selection, report, self._owners, self._is_guarded)
        self._slow = SlowGroups(self.main, self.circuits, report)

    def _place_as_written(self) -> None:
        """Until the device answers, its circuits are those that the site file names."""
        self.report.place("", self.config.measures_energy)
        for circuit in self.config.circuits:
            if not any(each.startswith(f"{circuit}.") for each in self.config.circuits):
                self.report.place(circuit)

    def _survey(self, retries: int, urgency: Urgency = Urgency.POLL) -> Job[None]:
        if not self._surveyor:
            return
        survey = self._surveyor.survey(self._needs_survey, self.is_overheard)
        profile = yield from surveyed(survey, self.main.access, retries, urgency)
        self._needs_survey = False
        if profile is not self.main.selection.profile:
            self.main.withdraw()
            self.circuits.close()
            self._take_up(profile, self.main.access.cost)

    def _probe_main(self) -> Job[None]:
        # Only its survey knows where such a device answers.
        if self._surveyor:
            yield from self._survey(0, Urgency.PROBE)
        yield from self.main.probe(Urgency.PROBE)

    def _gives_readings(self) -> bool:
        if self.main.has_values or any(unit.has_values for unit in self.circuits):
            return True
        # An inverter at night marks its readings as not implemented, and is up all the same.
        if self._surveyor and any(unit.is_up and unit.readings for unit in self.units):
            return True
        # Once it has been up, a silent sub-meter is that circuit's fault and not the whole device's.
        return bool(self.circuits.units and self.report.up.value)

    def _why_no_readings(self) -> str:
        if errors := [error for circuit, error in self.report.errors.items() if circuit]:
            return f"its circuits are down: {errors[0]}"
        reasons = (reading.withheld for unit in self.units for reading in unit.readings.values())
        return next((WHY[reason] for reason in reasons if reason), "")

    def _poll_units(self, only_counters: bool) -> Job[set[str]]:
        """Returns why counters are newly in doubt."""
        if is_set_up := self.main.settings_due <= monotonic():
            yield from self.set_up()
        main = self.main
        if self.circuits.units and not (is_set_up or only_counters):
            yield from main.access.read_settings(self.circuits.shared_scales(), main.scope, self.retries)
        refused = [unit.access.refused for unit in self.units] if self._surveyor else None
        doubts = yield from main.poll(self.retries, only_counters and main.is_up)
        if self.circuits.units:
            jobs = [self._poll_circuit(u, only_counters, doubts) for u in self.circuits if not u.needs_probe]
            yield from in_turn(jobs, lambda: main.probe(Urgency.POLL, self.retries))
        is_heard = main.fast or (is_set_up and main.selection.identity)
        if not is_heard and not any(unit.is_up and unit.fast for unit in self.circuits):
            yield from main.probe(Urgency.POLL, self.retries)
        if refused and refused != [unit.access.refused for unit in self.units]:
            self._needs_survey, main.settings_due = True, 0
        if self.report.totals.serial and doubts - {Verdict.UNCONFIRMED.value}:
            main.settings_due = 0  # Another meter in its place looks like a glitch.
        return doubts

    def _poll_circuit(self, unit: Unit, only_counters: bool, doubts: set[str]) -> Job[None]:
        try:
            self.circuits.claim(unit)
            if unit.settings_due <= monotonic():
                yield from unit.set_up(self.retries)
                self.circuits.name(unit)
            doubts |= yield from unit.poll(self.retries, only_counters and unit.is_up)
            self.report.circuits_succeeded(unit.circuits)
        except BusError as error:
            if error.reason in LINK_REASONS:
                raise
            if self._surveyor and error.reason is Reason.WRONG_DEVICE:
                self._needs_survey, self.main.settings_due = True, 0
            unit.withdraw()
            unit.back_off(error)
            self.report.circuits_failed(unit.circuits, error)

    def _probe(self, unit: Unit) -> Job[None]:
        self._probing += (unit,)
        try:
            self.circuits.claim(unit)
            yield from unit.probe(Urgency.PROBE)
        except BusError as error:
            unit.back_off(error)
        finally:
            self._probing = tuple(each for each in self._probing if each is not unit)
