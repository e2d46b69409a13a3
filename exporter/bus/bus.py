"""The one owner of a line: a request at a time, with the silences kept and every reply checked."""

import logging
import random
import struct
from collections import Counter
from collections.abc import Callable, Sequence
from time import monotonic

from exporter.bus.errors import BusError, Reason
from exporter.bus.line import Line
from exporter.bus.link import Link, sleep_until
from exporter.bus.repeats import Repeats
from exporter.bus.silences import Silences
from exporter.bus.transaction import WRITE_REGISTERS, Transaction
from exporter.registers.fields import COIL, HOLDING, INPUT, Span
from exporter.registers.timing import Timing

log = logging.getLogger(__name__)

# A reply may come up to twice the timeout late: three timeouts after its request, and a margin.
_LATEST_REPLY = 3.2
_BUSY_PAUSE = 0.1
# A connection that brings nothing for this many requests and seconds may be dead at the far end.
_DEAF_REQUESTS, _DEAF_SECONDS = 4, 10


class Bus:
    """It writes only to `writable`, which is empty unless a log is being fetched."""

    def __init__(self, line: Line, writable: Sequence[Span] = ()) -> None:
        self.line = self._next_line = line
        self.link, self.silences = Link(line), Silences(line.least_gap)
        self.requests, self.busy_seconds = 0, 0.0
        self.errors: Counter[Reason] = Counter()
        # Is told each request's frame, and the bytes that followed it.
        self.trace: Callable[[bytes, bytes], None] | None = None
        self._writable, self._repeats = tuple(writable), Repeats()
        self._number = random.randrange(0x10000)
        self._sent_at = 0.0
        self._deaf_requests, self._has_warned_of_echo = 0, line.echo

    def change_to(self, line: Line) -> None:
        """Use other settings for the same port or gateway, from the next request on."""
        self._next_line = self.line if line == self.line else line

    async def read(self, unit: int, span: Span, timing: Timing) -> bytes:
        """The span's bytes, from one try. Raises BusError."""
        if not COIL <= span.table <= INPUT:
            raise PermissionError(f"function {span.table} is no read")
        return (await self._request(unit, struct.pack(">BHH", *span), span.byte_count + 2, timing))[2:]

    async def write(self, unit: int, address: int, data: bytes, timing: Timing) -> None:
        span = Span(HOLDING, address, len(data) // 2)
        if not any(allowed.holds(span) for allowed in self._writable):
            raise PermissionError(f"{span} is not a log request, so it is never written")
        pdu = struct.pack(">BHHB", WRITE_REGISTERS, address, span.size, len(data)) + data
        await self._request(unit, pdu, 5, timing)

    def close(self) -> None:
        self.link.close()

    async def _request(self, unit: int, pdu: bytes, reply_size: int, timing: Timing) -> bytes:
        if self._next_line is not self.line:
            self.link.close()
            self.line = line = self._next_line
            self.link, self.silences.least_gap = Link(line), line.least_gap
        was_open, began = self.link.is_open, monotonic()
        self.requests += 1
        try:
            try:
                return await self._exchange(unit, pdu, reply_size, timing)
            except BusError as error:
                # A gateway may drop an idle connection just as it is used again. That is no fault.
                if error.reason is not Reason.DISCONNECTED or not was_open or pdu[0] == WRITE_REGISTERS:
                    raise
            return await self._exchange(unit, pdu, reply_size, timing)
        except BusError as error:
            self.errors[error.reason] += 1
            if error.reason is Reason.GATEWAY_TIMEOUT:
                self._await_late_reply(unit, monotonic() - self._sent_at)
            elif error.reason is Reason.BUSY:
                self.silences.leave_alone(unit, monotonic() + _BUSY_PAUSE)
            raise
        finally:
            self.busy_seconds += monotonic() - began

    async def _exchange(self, unit: int, pdu: bytes, reply_size: int, timing: Timing) -> bytes:
        self._number = (self._number + 1) % 0x10000
        transaction = Transaction(self.line.framing, unit, pdu, reply_size, self._number)
        patience = self.line.patience(timing, len(pdu) + reply_size + 6)
        if self.line.framing == "tcp" or pdu[0] == WRITE_REGISTERS:
            reply = await self._send(transaction, timing, patience)
        else:
            reply = await self._send_warily(transaction, timing, patience)
        if reply[0] & 0x80:
            raise BusError.of_exception(reply[1])
        return reply

    async def _send(self, transaction: Transaction, timing: Timing, patience: float) -> bytes:
        link, unit = self.link, transaction.unit
        await sleep_until(self.silences.turn(unit, timing, link.heard_at))
        if not link.is_open:
            await link.open()
            self._deaf_requests = 0
        link.send(transaction.frame)
        self._sent_at = monotonic()
        replies: list[bytes] = []
        while not replies and await link.hear_more(self._sent_at + patience):
            replies = transaction.replies(link.heard)
        self.silences.ended(unit, timing, link.heard_at if replies else monotonic())
        if self.trace:
            self.trace(transaction.frame, link.heard)
        if not self._has_warned_of_echo and transaction.frame in link.heard:
            self._has_warned_of_echo = True
            log.warning("%s echoes each request; set `echo: true` on its bus", self.line.endpoint)
        if not (replies := replies or transaction.replies(link.heard, is_final=True)):
            raise self._unanswered(transaction, patience)
        link.worked()
        self._deaf_requests = 0
        return replies[0]

    async def _send_warily(self, transaction: Transaction, timing: Timing, patience: float) -> bytes:
        """Where frames have no transaction number, a copy of an earlier reply can pass for this one."""
        repeats = self._repeats
        await sleep_until(repeats.ready_at(transaction))
        reply = await self._send(transaction, timing, patience)
        if repeats.may_be_copy(transaction, reply, self._sent_at):
            # The true reply follows a copy closely. If nothing follows, ask again.
            other = await self._other_reply(transaction, reply, timing, patience)
            second = other or await self._send(transaction, timing, patience)
            if second != reply:
                reply, repeats.has_repeated = second, True
                is_copy_too = repeats.may_be_copy(transaction, reply, self._sent_at)
                if is_copy_too or not other:
                    # One of the two requests is still unanswered.
                    self._await_late_reply(transaction.unit, patience)
                if is_copy_too:
                    raise BusError(Reason.UNEXPECTED_REPLY)
        took = self.link.heard_at - self._sent_at
        repeats.note(transaction, reply, self._sent_at, took, self._sent_at + _LATEST_REPLY * patience)
        return reply

    async def _other_reply(
        self, transaction: Transaction, doubted: bytes, timing: Timing, patience: float
    ) -> bytes:
        deadline = self._sent_at + min(patience, 2 * self._repeats.usual_time(transaction))
        while not (others := [each for each in transaction.replies(self.link.heard) if each != doubted]):
            if not await self.link.hear_more(deadline):
                break
        self.silences.ended(transaction.unit, timing, self.link.heard_at)
        return others[0] if others else b""

    def _await_late_reply(self, unit: int, patience: float) -> None:
        self.silences.leave_alone(unit, self._sent_at + _LATEST_REPLY * patience)

    def _unanswered(self, transaction: Transaction, patience: float) -> BusError:
        link = self.link
        # Even on Modbus TCP, a gateway can pass a late reply off as that of its next request.
        if link.is_open or self.line.framing != "tcp":
            self._await_late_reply(transaction.unit, patience)
        if not link.is_open:
            return link.lost()
        link.worked()
        self._deaf_requests += 1
        deaf_for = monotonic() - max(link.heard_at, link.opened_at)
        if self._deaf_requests >= _DEAF_REQUESTS and deaf_for > _DEAF_SECONDS:
            link.close()
        return BusError(transaction.failure(link.heard))
