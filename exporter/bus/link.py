"""A connection that sends a request, and keeps the bytes that follow it."""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Any

from exporter.bus.connection import Connection, sleep_until
from exporter.bus.errors import BusError, Reason
from exporter.bus.line import Line

__all__ = ["Link", "sleep_until"]

# Room for a few of the longest ASCII frames. A babbling line pushes out the oldest bytes.
_MAX_HEARD = 4096
_MAX_DATAGRAMS = 16


class Link(Connection):
    def __init__(self, line: Line) -> None:
        if line.listen:
            raise PermissionError(
                f"{line.endpoint} has another master (`listen: true`), so nothing is ever sent on it"
            )
        super().__init__(line)
        # What has come since the last request. Over UDP it is also kept datagram by datagram.
        self.heard = b""
        self.datagrams: list[bytes] = []
        self.heard_at = 0.0
        # A clock may be too coarse to tell two arrivals apart.
        self.bytes_heard = 0
        # Is shown all bytes, even those between requests.
        self.watcher: Callable[[bytes], None] | None = None
        self._refusal = ""

    def send(self, frame: bytes) -> None:
        self.heard = b""
        transport: Any = self._transport
        if not transport or transport.is_closing():
            return
        if self._line.udp:
            self.datagrams.clear()
            transport.sendto(frame)
        else:
            transport.write(frame)

    async def hear_more(self, deadline: float) -> bool:
        """Wait for more bytes. False if the deadline or the end of the connection comes first."""
        before = self.bytes_heard
        while self._transport and (left := deadline - monotonic()) > 0:
            await self._nap(left)
            if self.bytes_heard == before:
                # Timers run first after a stall of the loop. A reply that came in time still counts.
                await asyncio.sleep(0.001)
            if self.bytes_heard != before:
                return True
        return False

    def lost(self) -> BusError:
        """Note that the link closed while a request was waiting."""
        refusal, self._refusal = self._refusal, ""
        return self.failed(Reason.CONNECT, refusal) if refusal else self.failed(Reason.DISCONNECTED)

    def data_received(self, data: bytes) -> None:
        self.heard, self.heard_at = (self.heard + data)[-_MAX_HEARD:], monotonic()
        self.bytes_heard += len(data)
        if self.watcher:
            self.watcher(data)
        self._wake()

    def datagram_received(self, data: bytes, addr: object) -> None:
        self.datagrams.append(data[:_MAX_HEARD])
        del self.datagrams[:-_MAX_DATAGRAMS]
        self.data_received(data)

    def error_received(self, exc: Exception) -> None:
        """The network says that a datagram could not be delivered."""
        self._refusal = self._explain(exc)
        self.close()
