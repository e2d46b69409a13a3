"""A profile as the engine uses it. Its parts compare by identity, so they are cheap keys of caches."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from exporter.documents.mistakes import unknown
from exporter.documents.scalars import parse_number
from exporter.profiles.formula import Formula
from exporter.profiles.vocabulary import Metric
from exporter.registers.fields import Field, Span
from exporter.registers.planner import Rules
from exporter.registers.timing import Timing

OptionValue = str | Fraction
Options = tuple[tuple[str, OptionValue], ...]
Bounds = tuple[Formula, Formula]


@dataclass(frozen=True, eq=False)
class Option:
    """A choice among words, or a number if there are no choices."""

    default: OptionValue
    choices: tuple[str, ...]
    help: str
    # Every meter holds the registers of all the choices.
    side_by_side: bool
    # It has no default, and a site file that leaves it out is refused.
    is_required: bool = False
    # The lowest and the highest, if it is a whole number.
    limits: tuple[int, int] | None = None

    @property
    def example(self) -> OptionValue:
        """A value that it can have, for where no site file gives one."""
        if not self.is_required:
            return self.default
        return self.choices[0] if self.choices else Fraction(self.limits[0] if self.limits else 1)

    def parse(self, text: str) -> OptionValue:
        value = parse_option(text, self.choices)
        if self.limits and isinstance(value, Fraction):
            low, high = self.limits
            if value.denominator != 1 or not low <= value <= high:
                raise ValueError(f"{text!r} is out of range; write a whole number from {low} to {high}")
        return value


def parse_option(text: str, choices: Iterable[str]) -> OptionValue:
    by_lower_case = {choice.lower(): choice for choice in choices}
    if not by_lower_case:
        return parse_number(text)
    if text.strip().lower() not in by_lower_case:
        raise ValueError(unknown("choice", text, by_lower_case.values()))
    return by_lower_case[text.strip().lower()]


@dataclass(frozen=True, eq=False)
class Setting:
    """Something that the meter says of itself, by which its readings are chosen and scaled."""

    name: str
    fields: tuple[Field, ...]
    is_list: bool
    valid: Bounds | None
    # For the simulator: one template for each of the first fields.
    examples: tuple[Formula, ...]
    # Each field is read in a request of its own.
    is_alone: bool = False

    @property
    def extent(self) -> Span:
        return self.fields[0].span.joined(self.fields[-1].span)


@dataclass(frozen=True, eq=False)
class Point:
    """One series."""

    metric: Metric
    group: str
    field: Field
    labels: tuple[tuple[str, str], ...]
    # The counters of `each`, from 1, by which formulas tell the points of a row apart.
    variables: Mapping[str, int]
    conditions: tuple[Formula, ...]
    scale: Formula | None
    offset: Formula | None
    valid: Bounds | None
    # What the two ends of `valid` stand for.
    span: Bounds | None
    value: Formula | None
    plus: Field | None
    rollover: Formula | None
    # A sub-meter's point that the main unit holds, in one row for each sub-meter.
    main_stride: int | None
    # It is read in a request of its own.
    is_alone: bool = False
    # What `plus` is multiplied by before it is added.
    plus_times: int = 1

    @property
    def is_on_main(self) -> bool:
        return self.main_stride is not None

    def circuit(self, number: int) -> str:
        """Its `circuit` label on sub-meter `number`, or on a whole meter for 0."""
        load = self.variables.get("load")
        return f"{number}.{load}" if load else str(number or "")

    def shift(self, number: int) -> int:
        """How far on the main unit holds the point for sub-meter `number`."""
        return (self.main_stride or 0) * (number - 1)

    @property
    def series(self) -> tuple[str, frozenset[tuple[str, str]], int | None]:
        # To Prometheus an empty label is no label.
        return (
            self.metric.name,
            frozenset(each for each in self.labels if each[1]),
            self.variables.get("load"),
        )

    @property
    def extent(self) -> Span:
        return self.field.span.joined(self.plus.span) if self.plus else self.field.span

    @property
    def scaling(self) -> list[Formula]:
        formulas = self.scale, self.offset, self.value, self.rollover, *(self.valid or ()), *(self.span or ())
        return [each for each in formulas if each]


@dataclass(frozen=True, eq=False)
class Section:
    """What one Modbus unit holds: a whole meter, the main unit of a device, or a sub-meter."""

    rules: Rules
    settings: Mapping[str, Setting]
    values: Mapping[str, Formula]
    identify: Formula | None
    points: tuple[Point, ...]


@dataclass(frozen=True, eq=False)
class Submeters:
    """Formulas over `n`, a sub-meter's number."""

    section: Section
    count: int
    exists: Formula
    unit_offset: Formula
    # The number of single-phase loads that it is split into, or 0.
    loads: Formula
    name: Formula
    # The unit at which the device says that it begins, over the main unit's settings.
    base: Formula | None = None
    # How far above that unit the main unit's registers are asked for, over the options.
    main_offset: Formula | None = None


@dataclass(frozen=True)
class Factory:
    """The serial settings that a meter leaves the factory with, as far as they are known."""

    baud: int | None = None
    parity: str | None = None
    stop_bits: int | None = None
    unit: int | None = None
    note: str = ""


@dataclass(frozen=True)
class About:
    """Which meters a profile is for, and how far it can be trusted."""

    make: str = ""
    models: tuple[str, ...] = ()
    # "manual" if it was written from the vendor's own, and otherwise "tables".
    backed_by: str = "tables"
    # The models from which recorded bytes were checked against it.
    recorded: tuple[str, ...] = ()
    factory: Factory = Factory()


@dataclass(frozen=True, eq=False)
class Profile:
    name: str
    title: str
    manual: str
    timing: Timing
    max_registers: Formula
    # Functions 3 and 4 read the same registers.
    mirrored: bool
    options: Mapping[str, Option]
    # What `scan` knows a meter by where no register names it. Polls never read its settings.
    fingerprint: Formula | None
    info: Mapping[str, Formula]
    # How its logs are asked for: "none", or a name in `exporter.meters.logs`.
    log_requests: str
    main: Section
    submeters: Submeters | None
    # What finds the device's true layout, where that differs from one to the next: see `survey.py`.
    survey: str = "none"
    about: About = About()

    @property
    def sections(self) -> tuple[Section, ...]:
        return (self.main, self.submeters.section) if self.submeters else (self.main,)

    @property
    def points(self) -> Iterator[Point]:
        return (point for section in self.sections for point in section.points)

    def with_defaults(self, chosen: Mapping[str, OptionValue]) -> Options:
        return tuple((name, chosen.get(name, option.default)) for name, option in self.options.items())

    def with_examples(self, chosen: Mapping[str, OptionValue]) -> Options:
        """For where no site file sets the required options."""
        return tuple((name, chosen.get(name, option.example)) for name, option in self.options.items())

    def names_behind(self, formulas: Iterable[Formula | None]) -> frozenset[str]:
        """Every name that the formulas use, directly or through `values`."""
        names = frozenset().union(*(each.names for each in formulas if each))
        return names.union(*(self._behind_values.get(name, ()) for name in names))

    def asks_known(self, formula: Formula) -> bool:
        """Whether it uses `known`, and so has a result before anything is read, which may yet change."""
        names = self.names_behind([formula])
        values = (
            value for section in self.sections for name, value in section.values.items() if name in names
        )
        return any(re.search(r"\bknown ?\(", each.text) for each in (formula, *values))

    @cached_property
    def _behind_values(self) -> dict[str, frozenset[str]]:
        behind: dict[str, frozenset[str]] = {}
        for section in self.sections:
            # A value uses only the names above it.
            for name, value in section.values.items():
                behind[name] = value.names.union(*(behind.get(each, ()) for each in value.names))
        return behind
