"""What one profile, with its default options, makes of the replies overheard from one unit."""

from collections.abc import Iterable
from contextlib import suppress
from time import monotonic

from exporter.bus.errors import BusError
from exporter.bus.heard import Heard, Overheard
from exporter.profiles.formula import Formula
from exporter.profiles.layout import Read
from exporter.profiles.model import Options, Point, Profile, Section
from exporter.profiles.scope import Scope
from exporter.profiles.selection import Selection, select
from exporter.profiles.survey import NotThisDevice, surveyor_of
from exporter.profiles.vocabulary import GROUPS
from exporter.registers.codec import reader
from exporter.registers.fields import DISCRETE, Span


class HeardMeter:
    def __init__(self, heard: Heard, unit: int, profile: Profile) -> None:
        self.profile, self._heard = profile, heard
        # Of the meter, or of its last sub-meter.
        self.values: dict[Point, float] = {}
        # The points that are heard, but whose scale is not.
        self.unscaled: list[Point] = []
        # The registers that hold something, and that the profile has a meaning for.
        self.explained: set[tuple[int, int]] = set()
        self.submeters: dict[int, int] = {}
        # Some read begins or ends inside a value, which a master that knows the meter would not do.
        self.is_cut = False
        self._replies = self._replies_of(unit)
        options = profile.with_defaults({})
        surveyed = self._surveyed(options)
        main, sub = select(surveyed or profile, options, frozenset(GROUPS))
        scope = Scope(main.section, dict(options))
        self._read(main, scope)
        verdicts = [self._verdict(main, scope, each) for each in (main.section.identify, profile.fingerprint)]
        self.is_denied = surveyed is None or False in verdicts
        self.is_named, self.has_fingerprint = bool(verdicts[0]) and not self.is_denied, bool(verdicts[1])
        self.info = {
            key: str(text) for key, each in main.profile.info.items() if (text := scope.evaluate(each))
        }
        if sub and self.is_named:
            self._read_submeters(unit, sub, scope)

    @property
    def served(self) -> dict[object, float]:
        return {point.series: value for point, value in self.values.items()}

    def _replies_of(self, unit: int) -> list[Overheard]:
        return self._heard.replies(unit, monotonic())[::-1]

    def _reply_with(self, span: Span) -> tuple[Span, bytes] | None:
        """The latest that holds all of the span, as if it were of the span's own table."""
        for reply in self._replies:
            is_mirror = self.profile.mirrored and min(reply.span.table, span.table) > DISCRETE
            if (read := reply.span._replace(table=span.table) if is_mirror else reply.span).holds(span):
                return read, reply.data
        return None

    def _bytes(self, span: Span) -> bytes | None:
        if span.table <= DISCRETE or not (found := self._reply_with(span)):
            return None
        return found[1][2 * (span.address - found[0].address) :][: span.byte_count]

    def _surveyed(self, options: Options) -> Profile | None:
        """None if the device's own list of its values is needed, and was not heard."""
        if not (surveyor := surveyor_of(self.profile, options)):
            return self.profile
        survey = surveyor.survey(is_doubted=True)
        try:
            with suppress(NotThisDevice, BusError):
                span = next(survey)
                while True:
                    span = survey.send(self._bytes(span))
        except StopIteration as stop:
            surveyed: Profile = stop.value
            return surveyed
        return None

    def _read(self, selection: Selection, scope: Scope) -> None:
        self._read_settings(selection.section, scope)
        for point in selection.points:
            if point.is_on_main or not all(
                scope.evaluate(each, **point.variables) for each in point.conditions
            ):
                continue
            if not (found := self._reply_with(point.extent)):
                is_number = point.field.type not in ("text", "clock")
                self.is_cut |= is_number and any(
                    each.span.overlaps(point.field.span) for each in self._replies
                )
                continue
            read = Read(found[0], [point])
            self._explain([point.extent])
            if not (scaling := read.scalings(scope)[0]):
                self.unscaled.append(point)
            elif (raw := read.readers[0](found[1])) is not None and (value := scaling.apply(raw)) == value:
                self.values[point] = value

    def _read_settings(self, section: Section, scope: Scope) -> None:
        for setting in section.settings.values():
            found = [(field, each) for field in setting.fields if (each := self._reply_with(field.span))]
            if len(found) == len(setting.fields):
                scope.put(setting, [reader(field, read)(data) for field, (read, data) in found])
                self._explain(field.span for field in setting.fields)

    def _explain(self, spans: Iterable[Span]) -> None:
        for span in spans:
            if any(self._bytes(span) or b""):
                self.explained.update((span.table, address) for address in range(span.address, span.end))

    def _verdict(self, main: Selection, scope: Scope, formula: Formula | None) -> bool | None:
        """None unless what the formula rests on was heard. Zeros alone prove nothing."""
        settings = main.settings_behind([formula]) if formula else frozenset()
        if not formula or not any(self._reply_with(setting.fields[0].span) for setting in settings):
            return None
        holds = scope.evaluate(formula)
        if holds is None and not all(self._reply_with(setting.extent) for setting in settings):
            return None
        return (any(scope.get(setting.name) for setting in settings) or None) if holds else False

    def _read_submeters(self, unit: int, sub: Selection, main_scope: Scope) -> None:
        submeters = sub.profile.submeters
        for number in range(1, submeters.count + 1) if submeters else ():
            scope = Scope(sub.section, {"n": number}, main_scope)
            if submeters and scope.evaluate(submeters.exists):
                offset = scope.evaluate(submeters.unit_offset)
                if offset in range(256):
                    self.submeters[number] = unit + int(offset)
                    self._replies = self._replies_of(self.submeters[number])
                    self._read(sub, scope)
