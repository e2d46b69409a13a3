"""A line that another master polls. Nothing here, or in what it builds on, can send."""

import asyncio
import logging
import socket
from time import monotonic
from typing import Any

from exporter.bus.connection import Connection
from exporter.bus.errors import BusError, Reason
from exporter.bus.heard import Asked, Heard, Overheard
from exporter.bus.line import Line
from exporter.bus.pairing import Pairing
from exporter.bus.traffic import Traffic, TrafficState

__all__ = ["Asked", "Heard", "ListeningBus", "Overheard", "Traffic", "TrafficState"]

log = logging.getLogger(__name__)

_TICK = 0.5
# Without sending, a dead connection looks like a quiet line. No master's pace is this odd number.
_REOPEN_WHEN_QUIET_FOR = 47.0


class Tap(Connection):
    """A connection that only hears."""

    def __init__(self, line: Line, pairing: Pairing) -> None:
        super().__init__(line)
        self._pairing, self._gateway, self._has_warned = pairing, "", False
        self._active_at = 0.0
        self._has_ended = False

    async def hear(self) -> None:
        """Open, and hear until the connection ends or has long been quiet. Raises BusError."""
        if (pause := self.retry_at - monotonic()) > 0:
            return await self._nap(pause)
        await self.open()
        self._active_at = monotonic()
        try:
            while self.is_open and not self._has_ended and not self._may_be_dead():
                await self._nap(_TICK)
                self._pairing.notice_silence(monotonic())
                if self.is_open:
                    self.worked()
            if not self.is_open and not self._has_ended and monotonic() < self.opened_at + _TICK:
                # A gateway may drop an old connection, but not a new one.
                raise self.failed(Reason.DISCONNECTED)
        finally:
            self.close()
            self._pairing.interrupt()
        return None

    def end(self) -> None:
        self._has_ended = True
        self.close()

    def data_received(self, data: bytes) -> None:
        if not self._has_ended:
            self._active_at = monotonic()
            self._pairing.hear(data, self._active_at)

    def datagram_received(self, data: bytes, addr: tuple[Any, ...]) -> None:
        if addr[0].partition("%")[0] == self._gateway:
            self.data_received(data)
        elif not self._has_warned:
            self._has_warned = True
            log.warning("%s ignores datagrams from %s, not its gateway", self._line.endpoint, addr[0])

    def _may_be_dead(self) -> bool:
        return not self._line.serial and monotonic() > self._active_at + _REOPEN_WHEN_QUIET_FOR

    async def _open_udp(self, address: str) -> None:
        """The gateway is never told a port, so the line's port is the one here to which it is set to send."""
        with socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET, socket.SOCK_DGRAM) as route:
            # For UDP this sends nothing. It finds which of this host's addresses faces the gateway.
            route.connect((address, self._line.port))
            here, self._gateway = route.getsockname()[0], route.getpeername()[0].partition("%")[0]
        loop = asyncio.get_running_loop()
        await loop.create_datagram_endpoint(lambda: self, local_addr=(here, self._line.port))


class ListeningBus:
    """While `run` runs, `heard` has what the meters said and `traffic` how the line is doing."""

    def __init__(self, line: Line) -> None:
        self.heard, self.traffic = Heard(), Traffic()
        self._use(line)

    async def run(self) -> None:
        """Open, hear and open again, until cancelled."""
        try:
            while True:
                try:
                    await self.link.hear()
                except BusError:
                    self.heard.note_interruption(monotonic())
                await asyncio.sleep(0.01)  # A closed socket frees its port only on the loop's next turn.
        finally:
            self.close()

    def change_to(self, line: Line) -> None:
        """Use other settings for the same port or gateway. What was heard stays."""
        if line != self.line:
            old = self.link
            self._use(line)
            old.end()

    def close(self) -> None:
        """Free the port. If `run` is not cancelled, it opens it again."""
        self.link.close()

    def _use(self, line: Line) -> None:
        if not line.listen or line.framing != "rtu":
            raise ValueError(f"{line.endpoint} can be listened to only with `listen: true` and rtu framing")
        self.line, self.link = line, Tap(line, Pairing(line, self.heard, self.traffic))
