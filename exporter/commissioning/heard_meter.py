"""What one profile, with its default options, makes of the replies overheard from one unit."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from time import monotonic

from exporter.bus.errors import Reason
from exporter.bus.line import Line
from exporter.bus.listening import Heard, Overheard
from exporter.collector.hearing import Hearing
from exporter.collector.overheard import overhear
from exporter.collector.overheard_unit import replies_of
from exporter.collector.unit import Unit
from exporter.commissioning.trial import only_turns_away
from exporter.config.site import MeterConfig
from exporter.profiles.formula import Formula
from exporter.profiles.model import Point, Profile
from exporter.profiles.vocabulary import GROUPS
from exporter.registers.fields import DISCRETE, Span

_DENIALS = (Reason.WRONG_DEVICE, Reason.IMPLAUSIBLE, Reason.OVERLAP)


class HeardMeter:
    """The readings are those that `serve` would give."""

    def __init__(self, heard: Heard, unit: int, profile: Profile) -> None:
        config = MeterConfig(f"unit {unit}", profile, unit, profile.with_examples({}), frozenset(GROUPS))
        with _quietly():
            meter = overhear(config, Line(), heard)
        self.profile, self.info, self._main = profile, meter.report.info, meter.main
        self.hearing = meter.report.hearing or Hearing()
        self.submeters = {each.number: each.access.unit for each in meter.circuits}
        # Of the meter, or of its last sub-meter.
        self.values: dict[Point, float] = {r.point: r.value for r in meter.readings if r.value is not None}
        self._replies = replies_of(heard, unit, profile, monotonic())
        error, selection = meter.report.errors.get(""), self._main.selection
        is_surveyed = selection.profile is not profile
        by_identity, by_fingerprint = map(self._verdict, (selection.section.identify, profile.fingerprint))
        self.is_denied = bool(error and error.reason in _DENIALS) or by_fingerprint is False
        self.is_denied |= profile.survey != "none" and not is_surveyed
        is_identified = bool(by_identity) and not only_turns_away(selection)
        # A profile that has a fingerprint too has only a short code, which other meters may happen to hold.
        self.is_named = is_surveyed or (is_identified and not profile.fingerprint)
        self.has_code = is_identified or bool(by_fingerprint)

    @property
    def served(self) -> dict[object, float]:
        return {point.series: value for point, value in self.values.items()}

    @property
    def is_cut(self) -> bool:
        """Some read ends inside a number, as no master that knows the meter would have it."""
        spans = (p.field.span for p in self._main.readings if p.field.type not in ("text", "clock"))
        return any(
            not self._is_heard(span) and any(reply.span.overlaps(span) for reply in self._replies)
            for span in spans
        )

    @cached_property
    def explained(self) -> float:
        """Of the registers that are heard and not zero, the share that the profile has a meaning for."""
        filled = {each for reply in self._replies for each in _filled(reply)}
        spans = [span for span in _meanings(self._main) if self._is_heard(span)]
        known = {(span.table, address) for span in spans for address in range(span.address, span.end)}
        # A profile that is mirrored has each reply in both tables.
        return len(filled & known) * (1 + self.profile.mirrored) / max(len(filled), 1)

    def _is_heard(self, span: Span) -> bool:
        return any(self._main.access.rules.brings(reply.span, span) for reply in self._replies)

    def _verdict(self, formula: Formula | None) -> bool | None:
        """None unless all that the formula rests on was heard. Zeros alone prove nothing."""
        scope, settings = self._main.scope, self._main.selection.settings_behind([formula] if formula else [])
        if not formula or not all(self._is_heard(field.span) for each in settings for field in each.fields):
            return None
        return (any(scope.get(each.name) for each in settings) or None) if scope.evaluate(formula) else False


def _meanings(unit: Unit) -> Iterator[Span]:
    yield from (point.extent for point in unit.selection.points)
    yield from (setting.extent for setting in unit.selection.section.settings.values())


def _filled(reply: Overheard) -> Iterator[tuple[int, int]]:
    span = reply.span
    for at in range(span.size if span.table > DISCRETE else 0):
        if any(reply.data[2 * at : 2 * at + 2]):
            yield span.table, span.address + at


@contextmanager
def _quietly() -> Iterator[None]:
    """Most profiles are the wrong one, and would say so."""
    logger = logging.getLogger("exporter.collector")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
