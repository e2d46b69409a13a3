"""A simulated meter. Its registers are its profile, run backwards."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from exporter.documents.scalars import parse_number
from exporter.meters.logs import FAMILIES
from exporter.profiles.model import OptionValue, Profile, Section, Setting
from exporter.profiles.scaling import scaling
from exporter.profiles.scope import Scope, lookup_in
from exporter.profiles.selection import select
from exporter.profiles.vocabulary import GROUPS, READINGS
from exporter.registers.codec import Raw, encode
from exporter.registers.fields import Field
from exporter.simulator.circuit import Circuit
from exporter.simulator.gauge import Gauge
from exporter.simulator.loads import PHASES, Load, OnPhases
from exporter.simulator.unit import Cell, SimulatedUnit


class Device:
    """A meter, or a main unit whose sub-meter n measures `loads[n - 1]`. Its clock runs on UTC."""

    def __init__(
        self,
        name: str,
        profile: Profile,
        unit: int,
        loads: Sequence[Load],
        options: Mapping[str, OptionValue] | None = None,
        settings: Mapping[str, Any] | None = None,
    ) -> None:
        """`settings` replace the profile's examples. A function is given the sub-meter's number."""
        self.name, self.profile, self.unit = name, profile, unit
        required = {name: option.example for name, option in profile.options.items() if option.is_required}
        self.options = required | dict(options or {})
        self._loads, self._settings = loads, dict(settings or {})
        self.units: dict[int, SimulatedUnit] = {}
        # By the `circuit` label, with "" for a whole meter.
        self.circuits: dict[str, Circuit] = {}
        choices = {name: option.choices for name, option in profile.options.items() if option.side_by_side}
        for chosen in product(*choices.values()):
            self._fill(self.options | dict(zip(choices, chosen, strict=True)))
        if family := FAMILIES.get(profile.log_requests):
            registers = {address: each.read for address, each in self.units.items()}
            for address, log in family.simulate(unit, registers).items():
                self.units[address].log = log

    @property
    def measured(self) -> list[Load]:
        has_circuits = self.profile.submeters is not None
        return [circuit.load for label, circuit in self.circuits.items() if bool(label) == has_circuits]

    def _fill(self, chosen: Mapping[str, OptionValue]) -> None:
        profile, options = self.profile, self.profile.with_defaults(chosen)
        main, sub = select(profile, options, frozenset(GROUPS))
        main_scope = Scope(profile.main, dict(options))
        main_unit = self.units.setdefault(self.unit, SimulatedUnit(profile.mirrored))
        main_unit.obey(main.rules)
        self._add(profile.main, main_scope, main_unit, 0)
        if not (profile.submeters and sub):
            return
        for number in range(1, profile.submeters.count + 1):
            scope = Scope(sub.section, {"n": number}, main_scope)
            offset = scope.evaluate(profile.submeters.unit_offset)
            if scope.evaluate(profile.submeters.exists) and offset in range(256):
                address = self.unit + int(offset)
                unit = self.units.setdefault(address, SimulatedUnit(profile.mirrored))
                unit.obey(sub.rules)
                self._add(sub.section, scope, unit, number)

    def _add(self, section: Section, scope: Scope, unit: SimulatedUnit, number: int) -> None:
        for setting in section.settings.values():
            values = self._values(setting, number)
            scope.put(setting, values)
            for field, value in zip(setting.fields, values, strict=True):
                unit.put(
                    field, _constant(encode(field, value)), alone=field.span if setting.is_alone else None
                )
        points = [p for p in section.points if all(scope.evaluate(c, **p.variables) for c in p.conditions)]
        # A text point's registers are filled as a setting's.
        points = [point for point in points if point.field.type != "text"]
        currents = [point for point in points if point.metric is READINGS["phase_current_amperes"]]
        wired = {int(dict(point.labels)["phase"][1]) - 1 for point in currents} or set(PHASES)
        for point in points:
            load = point.variables.get("load")
            circuit = self._circuit(number, point.circuit(number), [load - 1] if load else sorted(wired))
            if scaled := scaling(point, lookup := scope.lookup(point.variables)):
                rollover = point.rollover(lookup) if point.rollover else None
                target = self.units[self.unit] if point.is_on_main else unit
                gauge, alone = (
                    Gauge(point, circuit, scaled, rollover),
                    point.extent if point.is_alone else None,
                )
                target.put(point.field, gauge.first, point.shift(number), alone)
                if point.plus:
                    target.put(point.plus, gauge.second, point.shift(number), alone)

    def _circuit(self, number: int, label: str, phases: list[int]) -> Circuit:
        whole = self._loads[max(number - 1, 0) % len(self._loads)]
        return self.circuits.setdefault(label, Circuit(OnPhases(whole, phases)))

    def _values(self, setting: Setting, number: int) -> list[Raw]:
        given = self._settings.get(setting.name)
        given = given(number) if callable(given) else given
        is_text = setting.fields[0].type == "text"
        if given is None:
            texts = [example.or_none(lookup_in({"n": number})) or "" for example in setting.examples]
            given = texts if is_text else [_number(text, setting.fields[0]) for text in texts]
        values = given if isinstance(given, list) else [given]
        return [*values, *["" if is_text else 0] * len(setting.fields)][: len(setting.fields)]


def _number(text: str, field: Field) -> float:
    try:
        return float(parse_number(text)) if field.is_float else int(parse_number(text))
    except ValueError:  # An example over `n` may make no number for some sub-meter.
        return 0


def _constant(data: bytes) -> Cell:
    return lambda _: data
