"""Compile a profile's text, or raise BadFile with every mistake in it."""

import keyword
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from msgspec.structs import astuple

from exporter.documents.document import Document
from exporter.documents.mistakes import quoted, unknown
from exporter.profiles.ceilings import check_sizes, check_texts
from exporter.profiles.clashes import check_points, describe_clash, type_clashes
from exporter.profiles.formula import Formula, template
from exporter.profiles.model import About, Factory, Option, Point, Profile, Section, Submeters
from exporter.profiles.points import expand
from exporter.profiles.schema import ProfileEntry, Ranges, SectionEntry, SubmetersEntry
from exporter.profiles.settings import setting_of
from exporter.profiles.source import Abandoned, Keys, Source
from exporter.profiles.texts import with_text_settings
from exporter.registers.fields import TABLES, Span
from exporter.registers.planner import Rules
from exporter.registers.timing import Timing

MAX_NAMES = 200
_RESERVED_NAMES = ("n", "raw", "load", "phase", "line", "true", "false")


# A reload gets the same object for the same text, and so knows that a meter is unchanged.
@lru_cache(maxsize=1024)
def load_profile(name: str, text: str, file: str) -> Profile:
    document = Document(text, file)
    check_texts(document)
    check_sizes(document, entry := document.build(ProfileEntry))
    profile = _Loader(Source(document, entry)).profile(name)
    document.check()
    return profile


class _Loader:
    def __init__(self, source: Source) -> None:
        self._source, self._document, self._entry = source, source.document, source.entry
        # What a formula may name. Each name is known from its definition down, so none can use itself.
        self._known: list[str] = []
        self._points: dict[Point, Keys] = {}
        self._options = self._read_options()
        limits = self._entry.limits
        self._max_registers = source.formula(limits, "max_registers", limits.max_registers, self._known)

    def profile(self, name: str) -> Profile:
        entry, limits = self._entry, self._entry.limits
        main = self._section(entry, None)
        fingerprint = self._formula(entry, "fingerprint") if entry.fingerprint else None
        info = {key: self._formula(entry.info, key, is_text=True) for key in entry.info.__struct_fields__}
        submeters = self._submeters(entry.submeters, main) if entry.submeters else None
        if not self._points and not self._document.mistakes:
            self._document.complain(entry, "points", "a profile needs `points`; add one for each reading")
        keys_of = {point.metric: keys for point, keys in self._points.items()}
        for metric, other in type_clashes(keys_of):
            keys_of[metric].mistake("metric", describe_clash(metric, other))
        factory = Factory(*astuple(entry.factory))
        return Profile(
            name=name,
            title=entry.title or name,
            manual=entry.manual,
            timing=Timing(limits.timeout, limits.line_gap, limits.unit_gap, limits.switch_gap),
            max_registers=self._max_registers,
            mirrored=limits.mirrored,
            options=self._options,
            fingerprint=fingerprint,
            info=info,
            log_requests=entry.log_requests,
            main=main,
            submeters=submeters,
            survey=entry.survey,
            about=About(entry.make, tuple(entry.models), entry.backed_by, tuple(entry.recorded), factory),
        )

    def _formula(self, owner: object, key: str, *more: str, is_text: bool = False) -> Formula:
        arguments = owner, key, getattr(owner, key), [*self._known, *more]
        return self._source.formula(*arguments, template) if is_text else self._source.formula(*arguments)

    def _define(self, owner: object, name: str) -> None:
        if not name.isidentifier() or keyword.iskeyword(name) or name in (*_RESERVED_NAMES, *self._known):
            self._document.complain(
                owner, name, f"{quoted(name)} is taken or is no name; choose a plain word"
            )
        self._known.append(name)
        if len(self._known) > MAX_NAMES:
            self._document.complain(owner, name, f"is past the limit of {MAX_NAMES} names; use fewer")
            self._document.check()

    def _read_options(self) -> dict[str, Option]:
        options = {}
        for name, entry in self._entry.options.items():
            self._define(self._entry.options, name)
            if entry.required and entry.default:
                self._document.complain(entry, "default", "a required option has no `default`; remove one")
            limits = (entry.range[0], entry.range[1]) if entry.range else None
            if limits and (entry.choices or limits[0] > limits[1]):
                self._document.complain(
                    entry, "range", "write `range` as [lowest, highest], and no `choices`"
                )
                limits = None
            # An option without a default is "" until the site file sets it.
            is_open = (entry.choices or entry.required or entry.range) and not entry.default
            option = Option("", tuple(entry.choices), entry.help, entry.side_by_side, entry.required, limits)
            try:
                options[name] = option if is_open else replace(option, default=option.parse(entry.default))
            except ValueError as error:
                self._document.complain(entry, "default", f"default: {error}")
        return options

    def _largest_read(self) -> int:
        size = self._max_registers.or_none(lambda name: self._options[name].example)
        if size in range(1, 126):
            return int(size)
        self._document.complain(self._entry.limits, "max_registers", "max_registers: write 1 to 125")
        return 125

    def _spans(self, ranges: Ranges, table: int) -> tuple[Span, ...]:
        if isinstance(ranges, dict):
            for name in ranges:
                if name.lower() not in TABLES:
                    self._document.complain(ranges, name, unknown("table", name, TABLES))
            by_table = (self._spans(each, TABLES.get(name.lower(), table)) for name, each in ranges.items())
            return sum(by_table, ())
        for index, (first, last) in enumerate(ranges):
            if first > last:
                self._document.complain(ranges, index, "write a range as [first address, last address]")
        return tuple(Span(table, first, last - first + 1) for first, last in ranges)

    def _section(self, entry: SectionEntry, main_rules: Rules | None) -> Section:
        table = TABLES[self._entry.table]
        blocks, paired, secret = (self._spans(r, table) for r in (entry.blocks, entry.paired, entry.secret))
        rules = Rules(self._largest_read(), blocks, paired, secret)
        settings, values = {}, {}
        for name, setting in entry.settings.items():
            self._define(entry.settings, name)
            with suppress(Abandoned):
                settings[name] = setting_of(self._source, name, setting, rules)
        for name, text in entry.values.items():
            values[name] = self._source.formula(entry.values, name, text, self._known)
            self._define(entry.values, name)
        points = expand(self._source, entry.points, self._known, rules, main_rules)
        check_points(points)
        self._points |= points
        identify = self._formula(entry, "identify") if entry.identify else None
        served, texts = with_text_settings(points)
        settings |= texts
        alone = {point.extent for point in served if point.is_alone}
        alone |= {field.span for each in settings.values() if each.is_alone for field in each.fields}
        return Section(replace(rules, alone=tuple(sorted(alone))), settings, values, identify, served)

    def _submeters(self, entry: SubmetersEntry, main: Section) -> Submeters:
        base = self._formula(entry, "base") if entry.base else None
        main_offset = None
        if entry.main_offset:
            main_offset = self._source.formula(entry, "main_offset", entry.main_offset, list(self._options))
        self._known.append("n")
        # These two are asked before any sub-meter is, so they can use only the main unit's settings.
        exists, unit_offset = self._formula(entry, "exists"), self._formula(entry, "unit_offset")
        section = self._section(entry, main.rules)
        loads, name = self._formula(entry, "loads"), self._formula(entry, "name", "load", is_text=True)
        return Submeters(section, entry.count, exists, unit_offset, loads, name, base, main_offset)
