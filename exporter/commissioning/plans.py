"""The reads that a meter will need, worked out from its profile's examples and not from the meter."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from exporter.config.site import MeterConfig
from exporter.documents.scalars import parse_number
from exporter.profiles.corrections import NONE
from exporter.profiles.layout import Layout, lay_out, main_reads, settings_plan
from exporter.profiles.model import Options, Point, Profile, Section, Setting
from exporter.profiles.scope import Scope, lookup_in
from exporter.profiles.selection import Selection, fitted, select
from exporter.registers.codec import Raw
from exporter.registers.fields import Span
from exporter.registers.planner import Cost


class UnitPlan(NamedTuple):
    # A sub-meter's number, or 0; and how far its unit is from the meter's.
    number: int
    offset: int
    fast: tuple[Span, ...]
    slow: tuple[Span, ...]
    settings: tuple[Span, ...]
    points: tuple[Point, ...] = ()


@dataclass(frozen=True, eq=False)
class Plan:
    units: tuple[UnitPlan, ...]
    # The main unit's settings that chose these reads, and what was taken for them.
    assumed: tuple[tuple[str, str], ...]

    @property
    def submeters(self) -> list[int]:
        return [unit.number for unit in self.units if unit.number]


def plan_of(meter: MeterConfig, cost: Cost, is_full: bool = False) -> Plan:
    """With the sub-meters up to the last that the site file names, or if `is_full` all that there can be."""
    named = max((int(circuit.partition(".")[0]) for circuit in meter.circuits), default=0)
    most = meter.profile.submeters.count if meter.profile.submeters else 0
    least = most if is_full else named
    return _plan(meter.profile, meter.options, meter.groups, cost, least, meter.max_registers)


@lru_cache(maxsize=256)
def _plan(
    profile: Profile, options: Options, groups: frozenset[str], cost: Cost, least: int, longest: int | None
) -> Plan:
    main, sub = select(profile, options, groups)
    main, sub = fitted(main, (NONE,), longest), sub and fitted(sub, (NONE,), longest)
    scope = _with_examples(Scope(profile.main, dict(options)), profile.main, 0)
    units, rows = [], []
    if sub and (submeters := profile.submeters):
        numbers = range(1, submeters.count + 1)
        scopes = {n: _with_examples(Scope(sub.section, {"n": n}, scope), sub.section, n) for n in numbers}
        existing = [n for n in numbers if scopes[n].evaluate(submeters.exists)] or [1]
        for number in sorted({*existing, *range(1, least + 1)}):
            # One that the examples lack is taken to be like their first.
            layout = _layout(sub, scopes[number if number in existing else existing[0]], cost)
            offset = int(scopes[number].evaluate(submeters.unit_offset) or 0)
            units.append(_unit_plan(number, offset, sub, layout, cost))
            rows.append((number, layout.on_main))
    own = _unit_plan(0, 0, main, _layout(main, scope, cost), cost)
    on_main = (span for span, _ in main_reads(tuple(rows), main.rules, frozenset(), cost))
    deciding = main.settings_behind([condition for point in main.points for condition in point.conditions])
    assumed = sorted(
        (setting.name, str(scope.get(setting.name))) for setting in deciding if not setting.is_list
    )
    return Plan((own._replace(slow=(*own.slow, *on_main)), *units), tuple(assumed))


def _layout(selection: Selection, scope: Scope, cost: Cost) -> Layout:
    return lay_out(selection, scope, selection.rules, frozenset(), cost)


def _unit_plan(number: int, offset: int, selection: Selection, layout: Layout, cost: Cost) -> UnitPlan:
    fast, slow = (tuple(read.span for read in reads) for reads in (layout.fast, layout.slow))
    settings = settings_plan(selection.settings | layout.settings, selection.rules, cost)
    return UnitPlan(number, offset, fast, slow, settings, tuple(layout.points))


def _with_examples(scope: Scope, section: Section, number: int) -> Scope:
    for setting in section.settings.values():
        given = [each.or_none(lookup_in({"n": number})) for each in setting.examples]
        scope.put(setting, list(_raws(setting, given + [None] * (len(setting.fields) - len(given)))))
    return scope


def _raws(setting: Setting, examples: list[str | None]) -> Iterable[Raw]:
    for field, example in zip(setting.fields, examples, strict=False):
        try:
            yield (example or "") if field.type == "text" else float(parse_number(example or "0"))
        except ValueError:
            yield None
