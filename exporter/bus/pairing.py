"""Pair each overheard reply with its own request. A reply does not say which registers it holds."""

from collections import deque
from dataclasses import dataclass

from exporter.bus.frames import REQUEST_SIZE, Kind, first_frame, is_request, is_sound, reply_head, span_of
from exporter.bus.heard import Heard
from exporter.bus.line import LATEST_REPLY, Line
from exporter.bus.traffic import Traffic
from exporter.registers.fields import Span
from exporter.registers.timing import Timing

# No adapter or gateway holds back a part of a frame for this long, beyond the frame's own time.
_LONG_SILENCE = 0.5
_KNOWN_REQUESTS = 4096
_WINDOW = 512


@dataclass(slots=True)
class _Request:
    unit: int
    span: Span
    reply_head: bytes
    patience: float
    at: float = 0.0
    was_ever_answered: bool = False
    last_reply: bytes = b""

    @property
    def reply_size(self) -> int:
        return 5 + self.reply_head[2]


class Pairing:
    """It is given a line's bytes, and tells `heard` and `traffic` what they were."""

    def __init__(self, line: Line, heard: Heard, traffic: Traffic) -> None:
        self._line, self._heard, self._traffic = line, heard, traffic
        self._long_silence = _LONG_SILENCE + 256 * line.byte_time
        # The bytes that are not yet judged. For each arrival among them: the count at its end, and its time.
        self._pending, self._judged = b"", 0
        self._arrivals: deque[tuple[int, float]] = deque()
        self._searched = 0
        self._known: dict[bytes, _Request] = {}
        self._open: _Request | None = None
        # The request before the open one, if that got no reply.
        self._unanswered: _Request | None = None

    def hear(self, data: bytes, now: float) -> None:
        self.notice_silence(now)
        for at in range(0, len(data), _WINDOW):
            self._pending += (piece := data[at : at + _WINDOW])
            self._traffic.note_bytes(len(piece), now)
            self._arrivals.append((self._judged + len(self._pending), now))
            self._judge(is_final=False)

    def notice_silence(self, now: float) -> None:
        """A long silence ends the wait for the rest of a frame."""
        if self._pending and now - self._arrivals[-1][1] > self._long_silence:
            self._judge(is_final=True)

    def interrupt(self) -> None:
        """Bytes may be missed from here on, so no later reply belongs to an earlier request."""
        self._judge(is_final=True)
        self._open = self._unanswered = None

    def _judge(self, is_final: bool) -> None:
        while self._pending:
            found = self._first_frame(is_final)
            if not found and self._has_later_request():
                found = self._first_frame(is_final=True)
            if not found:
                return
            self._take(*found)

    def _first_frame(self, is_final: bool) -> tuple[Kind, int] | None:
        data, request = self._pending, self._open
        if data[:REQUEST_SIZE] in self._known:
            return Kind.REQUEST, REQUEST_SIZE
        if request and data.startswith(request.reply_head):
            is_reply = self._is_awaited_reply(request.reply_size, is_final)
            if is_reply is not False:
                return (Kind.REPLY, request.reply_size) if is_reply else None
        return first_frame(data, is_final)

    def _is_awaited_reply(self, size: int, is_final: bool) -> bool | None:
        """A request can begin like the reply, and a sound frame stays sound with a zero after it."""
        data = self._pending
        is_whole = len(data) >= size and is_sound(data[:size])
        if len(data) < REQUEST_SIZE:
            may_become_request = is_whole and is_request(data.ljust(REQUEST_SIZE, b"\0"))
            return is_whole if is_final or (is_whole and not may_become_request) else None
        if not is_request(data[:REQUEST_SIZE]):
            return is_whole if is_final or len(data) >= size else None
        if size not in (REQUEST_SIZE, REQUEST_SIZE + 1) or (len(data) >= size and not is_whole):
            return False
        # It is sound both ways. It was a request if its own reply follows.
        if len(data) < size + 3 and not is_final:
            return None
        return is_whole and not data.startswith(reply_head(data), size)

    def _has_later_request(self) -> bool:
        """One of the master's usual requests ends the wait for a frame that began before it."""
        data, first = self._pending, max(1, self._searched - self._judged)
        for at in range(first, len(data) - REQUEST_SIZE + 1):
            if data[at : at + REQUEST_SIZE] in self._known:
                return True
            self._searched = self._judged + at + 1
        return False

    def _take(self, kind: Kind, size: int) -> None:
        frame, self._pending = self._pending[:size], self._pending[size:]
        self._judged += size
        while self._arrivals[0][0] < self._judged:
            self._arrivals.popleft()
        now = self._arrivals[0][1]
        # Whatever comes ends the open request. After a stray byte, the next reply may be another's.
        request, self._open = self._open, None
        self._traffic.note_frame(kind, size, now)
        if kind is Kind.REQUEST:
            self._open, self._unanswered = self._begin(frame, now), request
        elif request and now - request.at <= request.patience:
            if kind is Kind.REPLY and frame.startswith(request.reply_head):
                self._pair(request, frame, now)
            elif kind is Kind.EXCEPTION and frame[:2] == bytes([request.unit, request.span.table | 0x80]):
                self._heard.note_refusal(request.unit, request.span)

    def _begin(self, frame: bytes, now: float) -> _Request:
        if not (request := self._known.get(frame)):
            if len(self._known) >= _KNOWN_REQUESTS:
                del self._known[next(iter(self._known))]
            span = span_of(frame)
            patience = self._line.patience(Timing(), span.byte_count + 5)
            request = self._known[frame] = _Request(frame[0], span, reply_head(frame), patience)
        request.at = now
        self._heard.note_request(request.unit, request.span, now)
        return request

    def _pair(self, request: _Request, reply: bytes, now: float) -> None:
        if not self._may_be_request(request, reply) and not self._may_be_late_reply(request, now):
            request.was_ever_answered = True
            self._traffic.note_pair(now, self._heard.note_reply(request.unit, request.span, reply[3:-2], now))

    def _may_be_request(self, request: _Request, reply: bytes) -> bool:
        """A reply that is also a sound request counts only when it comes twice in a row."""
        if len(reply) > REQUEST_SIZE + 1:
            return False
        before, request.last_reply = request.last_reply, reply
        return reply != before and is_request(reply[:REQUEST_SIZE])

    def _may_be_late_reply(self, request: _Request, now: float) -> bool:
        """The master has just given up on a read of the same length, which this meter does answer."""
        earlier = self._unanswered
        return bool(
            earlier
            and earlier is not request
            and earlier.was_ever_answered
            and earlier.reply_head == request.reply_head
            and now - earlier.at < LATEST_REPLY * earlier.patience
        )
