"""The sub-meters of a device: which there are, what they are called, and what the main unit holds of them."""

from collections.abc import Iterator
from functools import lru_cache

from exporter.bus.line import LAST_UNIT
from exporter.collector.access import Access
from exporter.collector.base_address import check_may_be_empty
from exporter.collector.owners import Owners
from exporter.collector.readings import Reading
from exporter.collector.report import Report
from exporter.collector.steps import Step, carried_over
from exporter.collector.unit import Unit
from exporter.config.site import MeterConfig
from exporter.profiles.layout import Layout, main_reads
from exporter.profiles.model import Point, Setting
from exporter.profiles.quantities import is_energy
from exporter.profiles.scope import Scope
from exporter.profiles.selection import Selection, fitted


class Circuits:
    def __init__(
        self,
        main: Unit,
        selection: Selection | None,
        report: Report,
        owners: Owners,
        is_guarded: bool,
    ) -> None:
        self._main, self._selection, self._report, self._owners = main, selection, report, owners
        self._is_guarded = is_guarded
        self.units: dict[int, Unit] = {}
        self._main_steps: list[Step] = []
        self._planned_for: object = None

    def __iter__(self) -> Iterator[Unit]:
        return iter(list(self.units.values()))

    def find(self) -> None:
        """Follow the main unit's settings, without asking any other unit."""
        if not self._selection or not (submeters := self._selection.profile.submeters):
            return
        earlier, self.units = self.units, {}
        for number in range(1, submeters.count + 1):
            scope = Scope(submeters.section, {"n": number}, self._main.scope)
            offset = scope.evaluate(submeters.unit_offset) if scope.evaluate(submeters.exists) else None
            if offset is None or offset not in range(LAST_UNIT):
                continue
            if unit := earlier.pop(number, None):
                unit.follow_main()
            else:
                config, title = self._report.config, self._report.title(str(number))
                selection = as_wired(self._selection, config, number)
                access = Access(title, config.unit + int(offset), selection, self._main.access.cost)
                unit = type(self._main)(number, access, selection, scope, self._report, self._is_guarded)
                if not any(_sub_meter(circuit) == number for circuit in self._report.placed):
                    self._place(unit)
            self.units[number] = unit
        for unit in earlier.values():
            self._drop(unit)
        for circuit in self._report.placed:
            if circuit and _sub_meter(circuit) not in self.units:
                self._report.place(circuit, False)
        if not self.units:
            check_may_be_empty(self._main.selection, self._main.scope)

    def withdraw(self) -> None:
        """The whole device is down. When it is back, each sub-meter starts afresh."""
        for unit in self:
            unit.withdraw()
            unit.needs_probe = False
        self._main_steps, self._planned_for = [], None

    def claim(self, unit: Unit) -> None:
        self._owners.claim(self._report.config, unit.access.unit)

    def name(self, unit: Unit) -> None:
        """After a sub-meter's set-up: it may have been split into loads, joined, or renamed."""
        submeters = unit.selection.profile.submeters
        assert submeters
        loads = unit.scope.evaluate(submeters.loads)
        circuits = [f"{unit.number}.{load + 1}" for load in range(int(loads) if loads in range(4) else 0)]
        earlier, unit.circuits = unit.circuits, tuple(circuits or [str(unit.number)])
        for circuit in set(earlier) - set(unit.circuits):
            self._report.drop_circuit(circuit)
        for load, circuit in enumerate(unit.circuits, 1):
            self._report.name_circuit(circuit, unit.scope.evaluate(submeters.name, load=load) or "")
        self._place(unit)

    def shared_scales(self) -> frozenset[Setting]:
        """The main unit's settings that scale the sub-meters' power. One short read serves them all."""
        return _shared_scales(self._main.selection, frozenset(unit.layout for unit in self.units.values()))

    def close(self) -> None:
        for unit in self:
            self._drop(unit)

    def main_steps(self) -> list[Step]:
        """The rows that the main unit holds for the sub-meters that are up, merged into few reads."""
        access = self._main.access
        rows = tuple(
            (unit.number, unit.layout.on_main) for unit in self if unit.is_up and unit.layout.on_main
        )
        if (rows, access.rules, access.refused) == self._planned_for:
            return self._main_steps
        self._planned_for = rows, access.rules, access.refused
        steps = [
            Step(span, tuple(self.units[number].batch(read) for number, read in parts))
            for span, parts in main_reads(rows, access.rules, access.refused, access.cost)
        ]
        for reading in _readings(self._main_steps) - _readings(steps):
            reading.drop(self._report)
        self._main_steps = carried_over(self._main_steps, steps)
        return self._main_steps

    def _place(self, unit: Unit) -> None:
        measuring = {
            point.circuit(unit.number)
            for point in unit.selection.section.points
            if is_energy(point.metric) and _may_hold(point, unit.scope)
        }
        placed = (circuit for circuit in self._report.placed if _sub_meter(circuit) == unit.number)
        for circuit in {*placed, *unit.circuits}:
            self._report.place(circuit, circuit in measuring and circuit in unit.circuits)

    def _drop(self, unit: Unit) -> None:
        unit.withdraw()
        for circuit in unit.circuits:
            self._report.drop_circuit(circuit)
        self._owners.release(self._report.config, unit.access.unit)


def _readings(steps: list[Step]) -> set[Reading]:
    return {reading for step in steps for batch in step.batches for reading in batch.readings}


def as_wired(selection: Selection, config: MeterConfig, number: int = 0) -> Selection:
    """The selection for one unit of this meter, with the site file's corrections."""
    circuits = [str(number), *(f"{number}.{load}" for load in (1, 2, 3))] if number else [""] * 4
    return fitted(selection, tuple(map(config.correction_of, circuits)), config.max_registers)


def _sub_meter(circuit: str) -> int:
    return int(circuit.partition(".")[0] or 0)


def _may_hold(point: Point, scope: Scope) -> bool:
    results = (scope.evaluate(condition, **point.variables) for condition in point.conditions)
    return all(result is None or result for result in results)


@lru_cache(maxsize=256)
def _shared_scales(main: Selection, layouts: frozenset[Layout]) -> frozenset[Setting]:
    points = (point for layout in layouts for read in layout.fast for point in read.points)
    # A counter's guard sees a changed scale by itself.
    formulas = [each for point in points if point.metric.type == "gauge" for each in point.scaling]
    return frozenset(setting for setting in main.settings_behind(formulas) if not setting.is_list)
