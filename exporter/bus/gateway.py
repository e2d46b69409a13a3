"""A gateway serves nobody while it waits for a dead meter, so no request may give up before it does."""

import logging
from collections import deque
from time import monotonic

from exporter.bus.line import Line
from exporter.bus.link import Link
from exporter.bus.transaction import Transaction

log = logging.getLogger(__name__)

_LONGEST_TIMEOUT = 30.0
# Enough for an exception that comes in pieces, in any framing.
_TAIL = 10


class SlowGateway:
    """It learns the gateway's own timeout from an exception 11 to a request that was already given up."""

    def __init__(self, line: Line, link: Link) -> None:
        self._line, self._link = line, link
        # When the last late exception came, and how long to wait for one.
        self.gave_up_at, self._patience = 0.0, 0.0
        self._given_up: deque[tuple[Transaction, float]] = deque(maxlen=64)
        self._tail = b""

    def deadline(self, sent_at: float, patience: float) -> float:
        """A request that queued behind a dead meter's has its time from when the gateway was free."""
        if not self._patience:
            return sent_at + patience
        return max(sent_at, self.gave_up_at) + max(patience, self._patience)

    def unanswered(self, transaction: Transaction, sent_at: float) -> None:
        if not self._line.serial:
            self._given_up.append((transaction, sent_at))
            self._link.watcher = self._watch

    def answered(self, reply: bytes) -> None:
        """Without numbers, a later exception could be taken for that of a request that is long done with."""
        if not self._line.is_numbered and not reply[0] & 0x80:
            self._given_up.clear()

    def _watch(self, data: bytes) -> None:
        now, waiting, data = monotonic(), self._given_up, self._tail + data
        self._tail = data[-_TAIL:]
        while waiting and waiting[0][1] < max(now - _LONGEST_TIMEOUT, self._link.opened_at):
            waiting.popleft()
        if found := next((each for each in waiting if each[0].is_given_up_in(data)), None):
            waiting.remove(found)
            self._tail = b""
            self._learn(now - max(found[1], self.gave_up_at))
            self.gave_up_at = now
        if not waiting:
            self._link.watcher = None

    def _learn(self, timeout: float) -> None:
        if timeout > self._patience:
            self._patience = 1.1 * timeout + 0.2
            log.warning(
                "%s takes %.1f s to give up on a silent meter, and its other meters wait meanwhile; "
                "shorten the response timeout in the gateway's set-up",
                self._line.endpoint,
                timeout,
            )
