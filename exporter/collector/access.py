"""Requests to one unit, and what it has taught us by refusing some."""

import logging
from collections.abc import Iterable
from time import monotonic

from exporter.collector.asking import Ask, Job, Urgency, unless_refused
from exporter.profiles.layout import settings_plan
from exporter.profiles.model import Setting
from exporter.profiles.scope import Scope
from exporter.profiles.selection import Selection
from exporter.registers.codec import Raw, reader
from exporter.registers.fields import Field, Span
from exporter.registers.planner import Cost, Rules, halves

log = logging.getLogger(__name__)

# After this long a refusal is tried again, in case the meter was upgraded or replaced.
REFUSALS_LAST = 3600
_LISTED = 8


class Access:
    def __init__(self, title: str, unit: int, selection: Selection, cost: Cost) -> None:
        self.unit, self.cost, self._title, self._selection = unit, cost, title, selection
        self.rules = selection.rules
        self.refused: frozenset[Span] = frozenset()
        self._learned_at = 0.0
        self._logged: set[Span] = set()

    def request(self, span: Span, urgency: Urgency = Urgency.POLL) -> Ask:
        return Ask(self.unit, span, self._selection.profile.timing, urgency)

    def is_refused(self, setting: Setting) -> bool:
        return any(setting.extent.overlaps(each) for each in self.refused)

    def forget(self, older_than: float = 0) -> None:
        if monotonic() >= self._learned_at + older_than:
            self.rules, self.refused = self._selection.rules, frozenset()

    def read(self, request: Ask, values: Iterable[Span], retries: int) -> Job[bytes | None]:
        """The reply's data; or None after a refusal, which changes the rules. It was to bring `values`."""
        if (data := (yield from unless_refused(request, retries))) is not None:
            return data
        self._learned_at = monotonic()
        data = yield from self._narrow(request, list(values), retries)
        if news := sorted(self.refused - self._logged):
            self._logged.update(news)
            listed = ", ".join(map(str, news[:_LISTED])) + (" and more" if news[_LISTED:] else "")
            log.warning("%s refuses %s; those values are absent", self._title, listed)
        return data

    def _narrow(self, request: Ask, values: list[Span], retries: int) -> Job[bytes | None]:
        """Halve a refused read until it is known which values or which joint the unit refuses."""
        span, rules = request.span, self.rules
        if not (parts := halves(span, values, rules)):
            # A value is given up only if it is refused twice.
            if (data := (yield from unless_refused(request, retries))) is None:
                self.rules, self.refused = rules.avoiding(span), self.refused | {span}
            return data
        for part in parts:
            if (yield from unless_refused(half := request._replace(span=part), retries)) is None:
                yield from self._narrow(half, [value for value in values if part.holds(value)], retries)
        if self.rules is rules:
            self.rules = rules.cut(span.table, parts[1].address)
        return None

    def read_settings(self, settings: frozenset[Setting], scope: Scope, retries: int) -> Job[None]:
        """Read them all, then put them in the scope together. A refused one becomes unknown."""
        replies: dict[Span, bytes] = {}
        while settings:
            wanted = frozenset(setting for setting in settings if not self.is_refused(setting))
            span = next((s for s in settings_plan(wanted, self.rules, self.cost) if s not in replies), None)
            if span is None:
                break
            data = yield from self.read(self.request(span), _extents(wanted, span), retries)
            if data is not None:
                replies[span] = data
        for setting in settings:
            scope.put(setting, [_raw(field, replies, self.rules) for field in setting.fields])


def _raw(field: Field, replies: dict[Span, bytes], rules: Rules) -> Raw:
    raws = (reader(field, span)(data) for span, data in replies.items() if rules.brings(span, field.span))
    return next(raws, None)


def _extents(settings: frozenset[Setting], read: Span) -> list[Span]:
    """The parts of the read that can stand alone. A list is of no use in pieces."""
    parts: list[Span] = []
    for extent in sorted(setting.extent for setting in settings if setting.extent.overlaps(read)):
        start, end = max(extent.address, read.address), min(extent.end, read.end)
        part = Span(read.table, start, end - start)
        parts.append(parts.pop().joined(part) if parts and parts[-1].overlaps(part) else part)
    return parts
