"""Close a connection that has gone bad, so that the next request opens it anew."""

import logging
from time import monotonic

from exporter.bus.line import Line
from exporter.bus.link import Link
from exporter.bus.transaction import Transaction

log = logging.getLogger(__name__)

# The seconds leave a slow gateway the time to give up on a dead meter, and to say so.
_FRUITLESS_REQUESTS, _FRUITLESS_SECONDS = 4, 12


class Watchdog:
    def __init__(self, line: Line, link: Link) -> None:
        self._line, self._link = line, link
        self._previous: Transaction | None = None
        # The requests in a row without a good reply, and when the first was sent.
        self._failures, self._failing_since = 0, 0.0
        # The replies in a row that were good, and whether the failure before them was one behind.
        self._answers, self._was_behind = 0, False

    def answered(self, transaction: Transaction) -> None:
        self._previous, self._failures = transaction, 0
        self._answers += 1

    def unanswered(self, transaction: Transaction, sent_at: float) -> None:
        if not self._failures or self._failing_since < self._link.opened_at:
            self._failures, self._failing_since = 0, sent_at
        self._failures += 1
        if self._is_stuck_one_behind():
            self._reopen("brings each reply one request late")
        elif self._is_fruitless():
            self._reopen("brings no good reply")
        self._previous, self._answers = transaction, 0

    def _is_fruitless(self) -> bool:
        """Bytes alone prove nothing: a hung gateway may go on sending heartbeats."""
        return (
            self._failures >= _FRUITLESS_REQUESTS and monotonic() > self._failing_since + _FRUITLESS_SECONDS
        )

    def _is_stuck_one_behind(self) -> bool:
        """Twice, a request got the one before's reply. Without numbers, a retry between seems to work."""
        replies = self._previous.replies(self._link.heard, True) if self._previous else []
        is_behind = not self._line.serial and any(not reply[0] & 0x80 for reply in replies)
        was_behind, self._was_behind = self._was_behind and self._answers <= 1, is_behind
        return is_behind and was_behind

    def _reopen(self, why: str) -> None:
        # Mere silence is what a line of dead meters brings, and each of those has been logged.
        level = logging.INFO if self._link.heard else logging.DEBUG
        log.log(level, "%s %s, so it is opened anew", self._line.endpoint, why)
        self._link.close()
        self._was_behind = False
