"""What a line that is listened to carries, and what to do if that is not enough."""

import math
from enum import Enum

from exporter.bus.frames import Kind

_RECENT = 10.0


class TrafficState(Enum):
    """The name, in lower case, is the label; the value says it in plain words, with the cure."""

    NO_BYTES = "no bytes are heard; check the wiring, and that the other master is running"
    NO_FRAMES = "bytes are heard, but no frames; check the baud rate and the parity, or swap A and B"
    REQUESTS_ONLY = (
        "requests are heard, but no replies; check that the meter answers and both directions are wired"
    )
    REPLIES_ONLY = "replies are heard, but no requests; a four-wire line has them on its other pair"
    UNPAIRED = (
        "requests and replies are heard, but none belong together; "
        "check the line's biasing, and raise `timeout` for a slow meter"
    )
    PAIRS = "requests and their replies are heard"

    @property
    def label(self) -> str:
        return self.name.lower()


class Traffic:
    """The counts are totals. Requests are reads; replies are those with data, paired or not."""

    def __init__(self) -> None:
        self.bytes = self.stray_bytes = self.requests = self.replies = self.exceptions = self.pairs = 0
        self.heard_at = self._request_at = self._reply_at = self._pair_at = self._due_by = -math.inf

    def state(self, now: float, recent: float = _RECENT) -> TrafficState:
        """Of the last `recent` seconds. A slow master's silence counts only once it is overdue."""
        since = now - recent
        if self._pair_at > since or (now <= self._due_by and self.heard_at < self._pair_at + recent):
            return TrafficState.PAIRS
        if self._request_at > since:
            return TrafficState.UNPAIRED if self._reply_at > since else TrafficState.REQUESTS_ONLY
        if self._reply_at > since:
            return TrafficState.REPLIES_ONLY
        return TrafficState.NO_FRAMES if self.heard_at > since else TrafficState.NO_BYTES

    def note_bytes(self, count: int, now: float) -> None:
        self.bytes, self.heard_at = self.bytes + count, now

    def note_frame(self, kind: Kind, size: int, now: float) -> None:
        if kind is Kind.REQUEST:
            self.requests, self._request_at = self.requests + 1, now
        elif kind is Kind.REPLY:
            self.replies, self._reply_at = self.replies + 1, now
        elif kind is Kind.EXCEPTION:
            self.exceptions += 1
        elif kind is Kind.STRAY:
            self.stray_bytes += size

    def note_pair(self, now: float, fresh_until: float) -> None:
        self.pairs, self._pair_at, self._due_by = self.pairs + 1, now, max(self._due_by, fresh_until)
