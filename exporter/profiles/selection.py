"""The part of a profile that a meter's options and groups leave, and the settings that it takes."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from exporter.profiles.corrections import NONE, Correction, corrected_points
from exporter.profiles.formula import Formula
from exporter.profiles.model import Options, Point, Profile, Section, Setting
from exporter.profiles.scope import Scope, lookup_in
from exporter.registers.fields import Span
from exporter.registers.planner import Rules

_KNOWN = re.compile(r"\bknown ?\( *(\w+)")


@dataclass(frozen=True, eq=False)
class Selection:
    profile: Profile
    section: Section
    rules: Rules
    points: tuple[Point, ...]
    # The names that choose among the points.
    deciding: tuple[str, ...]
    # What must be read from this unit before its reads can be planned.
    settings: frozenset[Setting]
    # Those of them that say whether it is this kind of meter at all.
    identity: frozenset[Setting]
    # Those of them that only describe the meter.
    info_settings: frozenset[Setting]
    # Where those are that the profile asks about with `known`. A healthy meter may refuse them.
    may_lack: frozenset[Span] = frozenset()

    def settings_behind(self, formulas: list[Formula]) -> frozenset[Setting]:
        return _settings(self.section, self.profile.names_behind(formulas))


@lru_cache(maxsize=1024)
def select(profile: Profile, options: Options, groups: frozenset[str]) -> tuple[Selection, Selection | None]:
    """The selections for the main unit and for the sub-meters."""
    needed: list[Formula | None] = []
    sub = None
    if submeters := profile.submeters:
        naming = [submeters.loads, submeters.name]
        sub = _selection(profile, submeters.section, options, groups, [*naming])
        needed += [submeters.exists, submeters.unit_offset, submeters.base, submeters.section.identify]
        needed += naming
        needed += [each for point in sub.points for each in (*point.conditions, *point.scaling)]
    return _selection(profile, profile.main, options, groups, needed), sub


@lru_cache(maxsize=1024)
def fitted(selection: Selection, corrections: tuple[Correction, ...], max_registers: int | None) -> Selection:
    """The selection as one site has it. `corrections` are the unit's, and then each of its loads'."""
    if set(corrections) != {NONE}:
        selection = replace(selection, points=corrected_points(selection.points, corrections))
    if max_registers and max_registers < selection.rules.max_registers:
        selection = replace(selection, rules=replace(selection.rules, max_registers=max_registers))
    return selection


def _selection(
    profile: Profile, section: Section, options: Options, groups: frozenset[str], needed: list[Formula | None]
) -> Selection:
    chosen = dict(options)
    main = Scope(profile.main, chosen)
    scope = main if section is profile.main else Scope(section, {}, main)

    def may_hold(point: Point) -> bool:
        # Nothing is read yet, so a condition that needs a setting has no value.
        results = ((each, scope.evaluate(each, **point.variables)) for each in point.conditions)
        return all(result is None or result or profile.asks_known(each) for each, result in results)

    points = tuple(point for point in section.points if point.group in groups and may_hold(point))
    conditions = {condition for point in points for condition in point.conditions}
    largest = profile.max_registers.or_none(lookup_in(chosen))
    rules = replace(section.rules, max_registers=int(largest)) if largest in range(1, 126) else section.rules
    required = profile.names_behind([section.identify, *conditions, *needed])
    described = profile.names_behind(profile.info.values())
    scales = profile.names_behind(each for point in points for each in point.scaling)
    texts = " ".join(each.text for each in (*conditions, *section.values.values(), section.identify) if each)
    return Selection(
        profile,
        section,
        rules,
        points,
        deciding=tuple(sorted({name for condition in conditions for name in condition.names})),
        settings=_settings(section, required | described),
        identity=_settings(section, profile.names_behind([section.identify])),
        info_settings=_settings(section, described - required - scales),
        may_lack=frozenset(
            each.extent for each in _settings(section, frozenset(_KNOWN.findall(texts)) - scales)
        ),
    )


def _settings(section: Section, names: frozenset[str]) -> frozenset[Setting]:
    return frozenset(setting for name, setting in section.settings.items() if name in names)
