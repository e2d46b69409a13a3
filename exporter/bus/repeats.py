"""Tell a fresh reply from a second copy of an earlier one, where frames carry no transaction number."""

from collections import deque
from dataclasses import dataclass, field

from exporter.bus.transaction import Transaction

_REMEMBERED_REPLIES = 16

_Question = tuple[int, bytes]


@dataclass(slots=True)
class _Alike:
    """Requests whose replies look the same on the wire."""

    # Until when a copy could come, the request, and the reply.
    recent: deque[tuple[float, _Question, bytes]] = field(
        default_factory=lambda: deque(maxlen=_REMEMBERED_REPLIES)
    )
    last_answers: dict[_Question, int] = field(default_factory=dict)
    slowest_reply: float = 0.0
    # Until then, the true reply to the last request may still come.
    unsettled_until: float = 0.0
    # The requests whose reply may have been a copy, and until when the true one could come late.
    owed: dict[_Question, float] = field(default_factory=dict)


class Repeats:
    def __init__(self) -> None:
        self._alike: dict[bytes, _Alike] = {}
        # Once a line has repeated a reply, every reply that could be a copy is doubted.
        self.has_repeated = False

    def ready_at(self, transaction: Transaction) -> float:
        alike = self._of(transaction)
        return alike.unsettled_until if alike.recent and alike.recent[-1][1] != transaction.question else 0

    def may_be_copy(self, transaction: Transaction, reply: bytes, now: float) -> bool:
        """Whether another request has just had the very same reply, or this one before its latest."""
        alike, request = self._of(transaction, reply), transaction.question
        # Two blocks of zeros are alike on every poll, and asking twice each time would waste the wire.
        is_unchanged = alike.last_answers.get(request) == hash(reply)
        if is_unchanged and not self.has_repeated:
            return False
        # A value may well swing back, so that counts only on a line that has made a copy.
        has_gone_back = self.has_repeated and not is_unchanged
        return any(
            reply == old and (request != asked or has_gone_back) and now < until
            for until, asked, old in alike.recent
        )

    def is_another_reply_owed(self, transaction: Transaction, now: float) -> bool:
        """Whether a request like this one may have got only a copy. A line that never made one is trusted."""
        if not self.has_repeated:
            return False
        owed = self._of(transaction).owed
        return any(asked != transaction.question and now < until for asked, until in owed.items())

    def usual_time(self, transaction: Transaction) -> float:
        """Within this, a true reply has nearly always come."""
        return 1.5 * self._of(transaction).slowest_reply + 0.01

    def note(self, transaction: Transaction, reply: bytes, sent_at: float, took: float, until: float) -> None:
        alike = self._of(transaction, reply)
        alike.slowest_reply = max(took, 0.99 * alike.slowest_reply)
        if any(reply == old and sent_at < copy_until for copy_until, _, old in alike.recent):
            # If it was a copy after all, the true reply must not meet another request like it.
            alike.unsettled_until = sent_at + self.usual_time(transaction)
            self._of(transaction).owed[transaction.question] = until
        alike.recent.append((until, transaction.question, reply))
        alike.last_answers[transaction.question] = hash(reply)

    def _of(self, transaction: Transaction, reply: bytes = b"") -> _Alike:
        key = transaction.likeness(is_exception=bool(reply and reply[0] & 0x80))
        return self._alike.get(key) or self._alike.setdefault(key, _Alike())
