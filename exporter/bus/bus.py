"""The one owner of a line: a request at a time, with the silences kept and every reply checked."""

import struct
from collections import Counter
from collections.abc import Callable, Sequence
from time import monotonic

from exporter.bus.copies import Copies
from exporter.bus.errors import BusError, Reason
from exporter.bus.line import Line
from exporter.bus.sender import Sender
from exporter.bus.silences import Silences
from exporter.bus.transaction import WRITE_REGISTERS
from exporter.registers.fields import COIL, HOLDING, INPUT, Span
from exporter.registers.timing import Timing


class Bus:
    """It writes only to `writable`, which is empty unless a log is being fetched.

    Raises PermissionError for a line that is only listened to.
    """

    def __init__(self, line: Line, writable: Sequence[Span] = ()) -> None:
        self.silences = Silences(line.least_gap)
        self.requests, self.busy_seconds = 0, 0.0
        self.errors: Counter[Reason] = Counter()
        # Is told each request's frame, and the bytes that followed it.
        self.trace: Callable[[bytes, bytes], None] | None = None
        self._writable, self._copies = tuple(writable), Copies()
        self._next_line = line
        self._use(line)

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

    def _use(self, line: Line) -> None:
        self._sender = Sender(line, self.silences)
        self.line: Line = line
        self.link, self.silences.least_gap = self._sender.link, line.least_gap

    async def _request(self, unit: int, pdu: bytes, reply_size: int, timing: Timing) -> bytes:
        if self._next_line is not self.line:
            self.close()
            self._use(self._next_line)
        was_open, began = self.link.is_open, monotonic()
        self.requests += 1
        try:
            try:
                return await self._exchange(unit, pdu, reply_size, timing)
            except BusError as error:
                if not _was_dropped_while_idle(error, was_open, pdu):
                    raise
            return await self._exchange(unit, pdu, reply_size, timing)
        except BusError as error:
            self.errors[error.reason] += 1
            raise
        finally:
            self.busy_seconds += monotonic() - began

    async def _exchange(self, unit: int, pdu: bytes, reply_size: int, timing: Timing) -> bytes:
        sender = self._sender
        sender.trace = self.trace
        transaction = sender.begin(unit, pdu, reply_size, timing)
        if self.line.is_numbered or pdu[0] == WRITE_REGISTERS:
            reply = await sender.send(transaction)
        else:
            reply = await self._copies.send_warily(sender, transaction)
        if reply[0] & 0x80:
            raise sender.heed_exception(transaction, reply[1])
        return reply


def _was_dropped_while_idle(error: BusError, was_open: bool, pdu: bytes) -> bool:
    """A gateway may drop an idle connection just as it is used again. Then a read is simply repeated."""
    return error.reason is Reason.DISCONNECTED and was_open and pdu[0] != WRITE_REGISTERS
