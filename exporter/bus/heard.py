"""The latest reply to each read that another master makes, and how often it makes it."""

from collections import OrderedDict
from dataclasses import dataclass, field
from typing import NamedTuple

from exporter.registers.fields import Span

# A read that has been heard only once has no pace yet.
_FRESH_WITHOUT_PACE = 15.0
_LEAST_FRESH = 5.0
_MISSED_TURNS = 3
# A longer pause is a master that was off, as an inverter is at night.
_SLOWEST_PACE = 3900.0
# A pause is remembered for this many times its length.
_PAUSE_LASTS = 5
_MOST_ANSWERED, _MOST_UNANSWERED = 4096, 1024


class Overheard(NamedTuple):
    """The latest reply to one read. `at` is monotonic; `pace` is in seconds, and None until it is known."""

    span: Span
    data: bytes
    at: float
    pace: float | None
    is_fresh: bool


class Asked(NamedTuple):
    """One read that the master makes. `at` is when it last did."""

    unit: int
    span: Span
    requests: int
    replies: int
    refusals: int
    at: float
    pace: float | None


class _Pace:
    """The longest pause that recurs. A read that comes in bursts has the pace of its bursts."""

    __slots__ = ("_pauses", "seconds")

    def __init__(self) -> None:
        self.seconds: float | None = None
        # The longest few, each with when it is forgotten.
        self._pauses: list[tuple[float, float]] = []

    def note(self, pause: float, now: float) -> None:
        if not 0 < pause <= _SLOWEST_PACE:
            return
        kept = [each for each in self._pauses if each[1] > now]
        self._pauses = sorted([*kept, (pause, now + _PAUSE_LASTS * pause)], reverse=True)[:4]
        # One long pause alone may have been an outage.
        if kept:
            self.seconds = self._pauses[1][0]
        elif self.seconds is None:
            self.seconds = pause


@dataclass(slots=True)
class _Read:
    pace: _Pace = field(default_factory=_Pace)
    requests: int = 0
    replies: int = 0
    refusals: int = 0
    # Requests since the last reply.
    misses: int = 0
    asked_at: float = 0.0
    answered_at: float = 0.0
    fresh_until: float = 0.0
    data: bytes = b""

    def is_fresh(self, now: float) -> bool:
        is_ignored = self.misses > _MISSED_TURNS and now > self.answered_at + _LEAST_FRESH
        return now <= self.fresh_until and not is_ignored


class Heard:
    """It holds a bounded number of reads. Those that nobody answers cannot push out the others."""

    def __init__(self) -> None:
        # Each has the read that was asked longest ago first.
        self._answered: OrderedDict[tuple[int, Span], _Read] = OrderedDict()
        self._unanswered: OrderedDict[tuple[int, Span], _Read] = OrderedDict()
        self._by_unit: dict[int, dict[Span, _Read]] = {}
        self._interrupted_at = float("-inf")

    def replies(self, unit: int, now: float) -> list[Overheard]:
        """The oldest first. Stale ones stay, since a master may ask for settings only once."""
        found = [
            Overheard(span, read.data, read.answered_at, read.pace.seconds, read.is_fresh(now))
            for span, read in self._by_unit.get(unit, {}).items()
        ]
        return sorted(found, key=lambda reply: reply.at)

    def asked(self, unit: int | None = None) -> list[Asked]:
        """Answered or not, by unit and address; by default of every unit."""
        return sorted(
            Asked(*key, read.requests, read.replies, read.refusals, read.asked_at, read.pace.seconds)
            for reads in (self._answered, self._unanswered)
            for key, read in reads.items()
            if unit in (None, key[0])
        )

    def note_request(self, unit: int, span: Span, now: float) -> None:
        key = unit, span
        reads = self._answered if key in self._answered else self._unanswered
        if read := reads.get(key):
            reads.move_to_end(key)
            # The pace is that of the requests, so a meter's outage does not stretch it.
            if read.asked_at > self._interrupted_at:
                read.pace.note(now - read.asked_at, now)
        else:
            read = reads[key] = _Read()
            if len(reads) > _MOST_UNANSWERED:
                reads.popitem(last=False)
        read.requests, read.misses, read.asked_at = read.requests + 1, read.misses + 1, now

    def note_reply(self, unit: int, span: Span, data: bytes, now: float) -> float:
        """After its request. Returns until when the reply is fresh."""
        read = self._answered.get((unit, span)) or self._admit(unit, span)
        read.replies, read.misses, read.answered_at, read.data = read.replies + 1, 0, now, data
        pace = read.pace.seconds
        lasts = _FRESH_WITHOUT_PACE if pace is None else max(_LEAST_FRESH, _MISSED_TURNS * pace)
        read.fresh_until = now + lasts
        return read.fresh_until

    def note_refusal(self, unit: int, span: Span) -> None:
        """After its request."""
        (self._answered.get((unit, span)) or self._unanswered[unit, span]).refusals += 1

    def note_interruption(self, now: float) -> None:
        """The line cannot be heard, and that pause is not the master's."""
        self._interrupted_at = now

    def _admit(self, unit: int, span: Span) -> _Read:
        if len(self._answered) >= _MOST_ANSWERED:
            (oldest_unit, oldest_span), _ = self._answered.popitem(last=False)
            del self._by_unit[oldest_unit][oldest_span]
        read = self._answered[unit, span] = self._unanswered.pop((unit, span))
        self._by_unit.setdefault(unit, {})[span] = read
        return read
