"""Requests to one unit, and what it has taught us by refusing some."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, replace
from operator import attrgetter
from time import monotonic

from exporter.bus.errors import LINK_REASONS, BusError, Reason
from exporter.collector.asking import Ask, Job, Urgency, unless_refused
from exporter.config.sharing import shared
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
_NO_SPANS: frozenset[Span] = frozenset()
_MOST_WAIT = 64
# A gateway with a small buffer drops a long reply, cuts it off, or says that it got none.
_SWALLOWED = frozenset({Reason.TIMEOUT, Reason.SHORT_REPLY, Reason.CHECKSUM, Reason.GATEWAY_TIMEOUT})


@dataclass(slots=True)
class _Limit:
    """The longest read that is answered, learned from a longer one that was not."""

    registers: int
    unanswered: Span
    # Settings are read this many more times before that read gets another try, and twice as many next time.
    wait: int = 1
    next_wait: int = 2


class Access:
    __slots__ = (
        "_answered",
        "_lapsed",
        "_learned_at",
        "_limit",
        "_logged",
        "_longest",
        "_selection",
        "_title",
        "cost",
        "refused",
        "rules",
        "unit",
    )

    def __init__(self, title: str, unit: int, selection: Selection, cost: Cost) -> None:
        self.unit, self.cost, self._title, self._selection = unit, cost, title, selection
        self.rules = selection.rules
        self.refused = self._logged = _NO_SPANS
        self._learned_at = 0.0
        # Reads that were ever answered, and those of them and their parts that are refused now.
        self._answered: tuple[Span, ...] = ()
        self._lapsed = _NO_SPANS
        # The longest read that was answered since the unit was last down.
        self._longest = 0
        self._limit: _Limit | None = None

    def request(self, span: Span, urgency: Urgency = Urgency.POLL) -> Ask:
        return Ask(self.unit, span, self._selection.profile.timing, urgency)

    @property
    def losses(self) -> frozenset[Span]:
        """What is refused, but for what only some of this profile's meters have."""
        return self.refused and self.refused - self._selection.may_lack

    def is_refused(self, setting: Setting) -> bool:
        return any(setting.extent.overlaps(each) for each in self.refused)

    def forget(self, older_than: float = 0) -> None:
        if monotonic() >= self._learned_at + older_than:
            self.rules, self.refused, self._lapsed = self._selection.rules, _NO_SPANS, _NO_SPANS
            if self._limit:
                self.rules = replace(self.rules, max_registers=self._limit.registers)

    def note_answer(self, span: Span) -> None:
        """Since the unit was last down."""
        self._longest = max(self._longest, span.size)

    def note_down(self) -> None:
        self._longest = 0

    def try_again(self) -> Job[None]:
        """Ask once more for what the unit gave before and now refuses, and for a read that was too long."""
        for span in sorted(self._lapsed):
            if (yield from self.is_answered(span)):
                self.forget()
                break
        if limit := self._limit:
            limit.wait -= 1
            if limit.wait < 0 and (yield from self.is_answered(limit.unanswered)):
                self._limit = None
                self.forget()
            elif limit.wait < 0:
                limit.wait, limit.next_wait = limit.next_wait, min(2 * limit.next_wait, _MOST_WAIT)

    def read(
        self, request: Ask, values: Iterable[Span], retries: int, items: Iterable[Span] = ()
    ) -> Job[bytes | None]:
        """The reply's data; or None if the rules changed, as after a refusal.

        It was to bring `values`. Where those are lists, shorter reads can bring their `items`.
        """
        span = request.span
        try:
            data = yield from unless_refused(request, retries)
        except BusError as error:
            if error.reason in _SWALLOWED and (yield from self._shorten(request, [*values, *items])):
                return None
            raise
        if data is not None:
            if span.size > self._longest:
                self._longest = span.size
            if span not in self._answered:
                self._answered = shared((*self._answered, span))
            return data
        self._learned_at = monotonic()
        data = yield from self._narrow(request, list(values), retries)
        given = (each for each in (span, *self.refused) if any(old.holds(each) for old in self._answered))
        self._lapsed = self._lapsed.union(given if data is None else ())
        if news := sorted(self.losses - self._logged):
            self._logged = self._logged.union(news)
            listed = ", ".join(map(str, news[:_LISTED])) + (" and more" if news[_LISTED:] else "")
            log.warning("%s refuses %s; those values are absent", self._title, listed)
        return data

    def is_answered(self, span: Span, urgency: Urgency = Urgency.POLL) -> Job[bool]:
        try:
            yield self.request(span, urgency)
        except BusError as error:
            if error.reason in LINK_REASONS:
                raise
            return False
        return True

    def _shorten(self, request: Ask, values: list[Span]) -> Job[bool]:
        """After silence: halve the longest read, if shorter ones work and the first value alone does."""
        span, rules = request.span, self.rules
        first = min((rules.aligned(value) for value in values), key=attrgetter("size"), default=span)
        most = max(self._longest, first.size, span.size // 2)
        if not self._longest or most >= min(span.size, rules.max_registers):
            return False
        if not (yield from self.is_answered(first, request.urgency)):
            return False
        self._limit, self.rules = _Limit(most, span), replace(rules, max_registers=most)
        said = "%s does not answer a read of %d registers, so it is asked for %d at most; %s"
        log.warning(said, self._title, span.size, most, "`max_registers` says so outright")
        return True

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
        if self.rules is rules and parts[0].overlaps(parts[1]):
            # A cut would part a value from its scale, so it is taken to be the length that is refused.
            self.rules = replace(rules, max_registers=max(part.size for part in parts))
        elif self.rules is rules:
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
            items = (each.span for setting in wanted for each in setting.fields if span.holds(each.span))
            data = yield from self.read(self.request(span), _extents(wanted, span), retries, items)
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
