"""Send one request in its turn and wait for its reply. Each rule for what goes wrong is one method."""

import asyncio
import logging
import random
from collections.abc import Callable
from time import monotonic

from exporter.bus.connection import sleep_exactly_until
from exporter.bus.errors import BusError, Reason
from exporter.bus.gateway import SlowGateway
from exporter.bus.lenient import Habits, LenientTransaction, blame_header
from exporter.bus.line import LATEST_REPLY, Line
from exporter.bus.link import Link, sleep_until
from exporter.bus.silences import Silences
from exporter.bus.transaction import Transaction
from exporter.bus.watchdog import Watchdog
from exporter.registers.timing import Timing

log = logging.getLogger(__name__)

_BUSY_PAUSE = 0.1


class Sender:
    def __init__(self, line: Line, silences: Silences) -> None:
        self.link = Link(line)
        self.trace: Callable[[bytes, bytes], None] | None = None
        # Of the request in hand.
        self.sent_at, self.patience, self._timing = 0.0, 0.0, Timing()
        self._line, self._silences = line, silences
        self._gateway, self._watchdog = SlowGateway(line, self.link), Watchdog(line, self.link)
        self._habits = Habits() if line.lenient and line.framing == "tcp" else None
        self._judges_datagrams = line.udp and line.framing == "tcp"
        self._number, self._has_warned_of_echo = random.randrange(0xFFFF), line.echo
        # The units whose next request could meet a late reply; None stands for any.
        self._after_late: set[int | None] = set()

    def begin(self, unit: int, pdu: bytes, reply_size: int, timing: Timing) -> Transaction:
        # Never 0, which is what a faulty gateway puts in every reply.
        self._number = number = self._number % 0xFFFF + 1
        self._timing, self.patience = timing, self._line.patience(timing, len(pdu) + reply_size + 6)
        if self._habits:
            return LenientTransaction(self._habits, unit, pdu, reply_size, number)
        return Transaction(self._line.framing, unit, pdu, reply_size, number)

    async def send(self, transaction: Transaction) -> bytes:
        """The first reply's PDU, which may be an exception. Raises BusError."""
        link, unit = self.link, transaction.unit
        if (turn := self._silences.turn(unit, self._timing, link.heard_at)) > monotonic():
            await (sleep_exactly_until if self._line.serial else sleep_until)(turn)
        if self._after_late and not self._after_late.isdisjoint((unit, None)):
            await self._take_in_late_reply(unit)
        if not link.is_open:
            await link.open()
        link.send(transaction.frame)
        self.sent_at = sent_at = monotonic()
        replies: list[bytes] = []
        while not replies and await link.hear_more(self._gateway.deadline(sent_at, self.patience)):
            replies = self.replies(transaction)
        self._silences.ended(unit, self._timing, link.heard_at if replies else monotonic())
        if self.trace:
            self.trace(transaction.frame, link.heard)
        if not self._has_warned_of_echo and transaction.frame in link.heard:
            self._warn_of_echo()
        if not (replies := replies or self.replies(transaction, is_final=True)):
            raise self._unanswered(transaction)
        link.worked()
        self._watchdog.answered(transaction)
        if link.watcher:
            self._gateway.answered(replies[0])
        return replies[0]

    def replies(self, transaction: Transaction, is_final: bool = False) -> list[bytes]:
        """Those heard so far. Without a checksum, a datagram must not be filled up by the next one."""
        if self._judges_datagrams:
            return [each for datagram in self.link.datagrams for each in transaction.replies(datagram, True)]
        return transaction.replies(self.link.heard, is_final)

    async def other_reply(self, transaction: Transaction, doubted: bytes, deadline: float) -> bytes:
        """Go on listening for a reply that differs from the doubted one. Empty if none comes."""
        while not (others := [each for each in self.replies(transaction) if each != doubted]):
            if not await self.link.hear_more(deadline):
                break
        self._silences.ended(transaction.unit, self._timing, self.link.heard_at)
        return others[0] if others else b""

    def heed_exception(self, transaction: Transaction, code: int) -> BusError:
        error = BusError.of_exception(code)
        if error.reason is Reason.BUSY:
            self._silences.leave_alone(transaction.unit, monotonic() + _BUSY_PAUSE)
        elif error.reason is Reason.GATEWAY_TIMEOUT:
            # The meter may yet answer, and the gateway would pass that off as its next reply.
            took = monotonic() - self.sent_at
            self._silences.leave_alone(transaction.unit, self.sent_at + LATEST_REPLY * took)
            if not self._line.is_numbered and self._gateway.gave_up_at >= self.sent_at:
                # It may have been an earlier request's, and then this one's reply is still to come.
                self.let_late_reply_pass(transaction.unit)
        return error

    def let_late_reply_pass(self, unit: int) -> None:
        """Ask nothing that the late reply could be taken for, until it can no longer come."""
        until = self.sent_at + LATEST_REPLY * self.patience
        until = max(until, self._gateway.deadline(self.sent_at, self.patience))
        self._silences.leave_alone(unit, until)
        self._after_late.add(unit)
        if self._habits and not self._habits.tells_units_apart:
            self._silences.leave_line_alone(until)
            self._after_late.add(None)

    async def _take_in_late_reply(self, unit: int) -> None:
        """Timers run first after a stall of the loop, so a reply that came long ago may still be unread."""
        self._after_late -= {unit, None}
        await asyncio.sleep(0.001)

    def _unanswered(self, transaction: Transaction) -> BusError:
        link = self.link
        # Even on Modbus TCP, a gateway can pass a late reply off as that of its next request.
        if link.is_open or not self._line.is_numbered:
            self.let_late_reply_pass(transaction.unit)
        if not link.is_open:
            return link.lost()
        link.worked()
        self._gateway.unanswered(transaction, self.sent_at)
        self._watchdog.unanswered(transaction, self.sent_at)
        blamed = blame_header(transaction, link.heard) if self._line.is_numbered else None
        return blamed or BusError(transaction.failure(link.heard))

    def _warn_of_echo(self) -> None:
        self._has_warned_of_echo = True
        log.warning("%s echoes each request; set `echo: true` on its bus", self._line.endpoint)
