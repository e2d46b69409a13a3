"""Read a few values from a unit as if it were of some profile."""

from collections.abc import Iterable

from exporter.bus.errors import BusError
from exporter.commissioning.careful_bus import CarefulBus
from exporter.profiles.formula import Formula
from exporter.profiles.layout import Read
from exporter.profiles.model import Point, Profile, Setting
from exporter.profiles.scope import Scope
from exporter.profiles.selection import Selection, select
from exporter.profiles.survey import NotThisDevice, surveyor_of
from exporter.profiles.vocabulary import FAST_GROUPS, PREFIX
from exporter.registers.codec import Raw, reader
from exporter.registers.fields import DISCRETE, Field, Span
from exporter.registers.planner import plan

# What no meter says of itself.
_NONSENSE_TEXT, _NONSENSE_NUMBER = "?", 23_131


def only_turns_away(selection: Selection) -> bool:
    """Whether `identify` holds of nonsense too. It then refuses certain devices, but names none."""
    scope = Scope(selection.section, dict(selection.profile.with_examples({})))
    for setting in selection.identity:
        is_text = setting.fields[0].type == "text"
        scope.put(setting, [_NONSENSE_TEXT if is_text else _NONSENSE_NUMBER] * len(setting.fields))
    return bool(selection.section.identify and scope.evaluate(selection.section.identify))


class Trial:
    """Unlike a poll it takes a refusal as final, since most trials are of the wrong profile."""

    def __init__(
        self, bus: CarefulBus, unit: int, selection: Selection, scope: Scope, retries: int | None = None
    ) -> None:
        self.selection, self.scope = selection, scope
        self.values: dict[Point, float] = {}
        # Each read's data, or None for a refusal. Trials of one unit may share it, and so ask nothing twice.
        self.replies: dict[Span, bytes | None] = {}
        self._bus, self._unit, self._retries = bus, unit, retries
        self._settings_read: set[Setting] = set()

    @classmethod
    def of(cls, bus: CarefulBus, unit: int, profile: Profile, retries: int | None = None) -> "Trial":
        """As a whole meter or a main unit, with the default options."""
        options = profile.with_examples({})
        main, _ = select(profile, options, FAST_GROUPS)
        return cls(bus, unit, main, Scope(profile.main, dict(options)), retries)

    async def holds(self, formula: Formula) -> bool:
        await self._read_settings([formula], is_needed=False)
        return bool(self.scope.evaluate(formula))

    async def proves(self, formula: Formula | None) -> bool:
        """Whether the formula holds of what the unit says, and not only of zeros and refusals."""
        if not formula or not await self.holds(formula):
            return False
        said = (self.scope.get(setting.name) for setting in self.selection.settings_behind([formula]))
        return any(any(each) if isinstance(each, tuple) else each for each in said)

    async def surveys(self) -> bool:
        """Whether the unit has the list of values that the profile's survey looks for."""
        profile = self.selection.profile
        if not (surveyor := surveyor_of(profile, profile.with_examples({}))):
            return False
        survey = surveyor.survey(is_doubted=True)
        try:
            span = next(survey)
            while True:
                try:
                    data = await self._answer(span)
                except BusError as error:
                    span = survey.throw(error)
                else:
                    span = survey.send(data)
        except StopIteration:
            return True
        except NotThisDevice:
            return False

    async def measure(self, points: Iterable[Point]) -> bool:
        """Add those of the points that apply to `values`. False if the unit refuses any, or their scales."""
        points = [point for point in points if point not in self.values]
        # A condition may rest on a setting that only some models have.
        await self._read_settings([each for point in points for each in point.conditions], is_needed=False)
        points = [point for point in points if self.applies(point)]
        if not await self._read_settings([each for point in points for each in point.scaling]):
            return False
        for span in self._plan(point.extent for point in points):
            if (data := await self.ask(span)) is None:
                return False
            read = Read(span, (point for point in points if self.selection.rules.brings(span, point.extent)))
            for point, raw_of, scaling in zip(
                read.points, read.readers, read.scalings(self.scope), strict=True
            ):
                if scaling and (raw := raw_of(data)) is not None and (value := scaling.apply(raw)) == value:
                    self.values[point] = value
        return True

    def points_of(self, *metrics: str) -> list[Point]:
        return [p for p in self.selection.points if p.metric.name.removeprefix(PREFIX) in metrics]

    def applies(self, point: Point) -> bool:
        return all(self.scope.evaluate(condition, **point.variables) for condition in point.conditions)

    async def ask(self, span: Span) -> bytes | None:
        rules = self.selection.rules
        return await self._answer(span if span in rules.alone else rules.aligned(span))

    async def _answer(self, span: Span) -> bytes | None:
        for read, data in () if span in self.replies or span.table <= DISCRETE else self.replies.items():
            if data and self.selection.rules.brings(read, span):
                return data[2 * (span.address - read.address) :][: span.byte_count]
        if span not in self.replies:
            timing = self.selection.profile.timing
            self.replies[span] = await self._bus.answer(self._unit, span, timing, self._retries)
        return self.replies[span]

    async def _read_settings(self, formulas: list[Formula], is_needed: bool = True) -> bool:
        """False if any that `is_needed` is refused. Any other is then unknown."""
        settings = self.selection.settings_behind(formulas) - self._settings_read
        fields = [field for setting in settings for field in setting.fields]
        raws: dict[Field, Raw] = {}
        for span in self._plan(field.span for field in fields):
            if (data := await self.ask(span)) is None:
                if is_needed:
                    return False
                continue
            brought = (field for field in fields if self.selection.rules.brings(span, field.span))
            raws |= {field: reader(field, span)(data) for field in brought}
        self._settings_read |= settings
        for setting in settings:
            self.scope.put(setting, [raws.get(field) for field in setting.fields])
        return True

    def _plan(self, wanted: Iterable[Span]) -> tuple[Span, ...]:
        return plan(wanted, self.selection.rules, self._bus.line.cost(self.selection.profile.timing))
