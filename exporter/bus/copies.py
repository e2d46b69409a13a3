"""Where frames have no transaction number, a copy of an earlier reply can pass for the next one."""

from exporter.bus.errors import BusError, Reason
from exporter.bus.line import LATEST_REPLY
from exporter.bus.link import sleep_until
from exporter.bus.repeats import Repeats
from exporter.bus.sender import Sender
from exporter.bus.transaction import Transaction


class Copies:
    """What to do about them. `Repeats` remembers which replies could be one."""

    def __init__(self) -> None:
        self._repeats = Repeats()
        self._last: tuple[Transaction, bytes] | None = None

    async def send_warily(self, sender: Sender, transaction: Transaction) -> bytes:
        repeats = self._repeats
        await sleep_until(repeats.ready_at(transaction))
        self._notice_copy_after_last_reply(sender)
        reply = await sender.send(transaction)
        self._notice_copy_before(reply, sender, transaction)
        if repeats.may_be_copy(transaction, reply, sender.sent_at):
            reply = await self._replace_doubted(reply, sender, transaction)
        took = sender.link.heard_at - sender.sent_at
        if repeats.is_another_reply_owed(transaction, sender.sent_at):
            await self._refuse_one_of_two(reply, sender, transaction)
        repeats.note(
            transaction, reply, sender.sent_at, took, sender.sent_at + LATEST_REPLY * sender.patience
        )
        self._last = transaction, reply
        return reply

    def _notice_copy_after_last_reply(self, sender: Sender) -> None:
        """A copy that did no harm still shows that the line makes them."""
        if self._last and len(sender.link.heard) > self._last[0].reply_length:
            self._repeats.has_repeated |= sender.replies(self._last[0]).count(self._last[1]) > 1

    def _notice_copy_before(self, reply: bytes, sender: Sender, transaction: Transaction) -> None:
        if self._last and len(sender.link.heard) > transaction.reply_length and reply != self._last[1]:
            self._repeats.has_repeated |= self._last[1] in sender.replies(self._last[0])

    async def _replace_doubted(self, doubted: bytes, sender: Sender, transaction: Transaction) -> bytes:
        """The true reply follows a copy closely. If nothing follows, ask again."""
        repeats = self._repeats
        wait = min(sender.patience, 2 * repeats.usual_time(transaction))
        other = await sender.other_reply(transaction, doubted, sender.sent_at + wait)
        reply = other or await sender.send(transaction)
        if reply != doubted:
            repeats.has_repeated = True
            is_copy_too = repeats.may_be_copy(transaction, reply, sender.sent_at)
            if is_copy_too or not other:
                # One of the two requests is still unanswered.
                sender.let_late_reply_pass(transaction.unit)
            if is_copy_too:
                raise BusError(Reason.UNEXPECTED_REPLY)
        return reply

    async def _refuse_one_of_two(self, reply: bytes, sender: Sender, transaction: Transaction) -> None:
        """If this was the late reply to an earlier request, its own follows closely. Trust neither."""
        wait = min(sender.patience, self._repeats.usual_time(transaction))
        other = await sender.other_reply(transaction, reply, sender.link.heard_at + wait)
        if other and not self._repeats.may_be_copy(transaction, other, sender.sent_at):
            raise BusError(Reason.UNEXPECTED_REPLY)
