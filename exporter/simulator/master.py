"""A simulated line that has a master of its own, to practise listening on."""

import asyncio
import logging
import socket
import struct
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Mapping
from contextlib import asynccontextmanager, suppress

from exporter.bus.errors import BusError, Reason
from exporter.bus.framing import FRAMINGS
from exporter.bus.line import LAST_UNIT, Line
from exporter.collector.board import Board
from exporter.collector.meter import Meter
from exporter.collector.owners import Owners
from exporter.config.site import MeterConfig
from exporter.profiles.vocabulary import FAST_GROUPS
from exporter.registers.fields import HOLDING, Span
from exporter.simulator.device import Device
from exporter.simulator.wire import Answering, Send, Wire

log = logging.getLogger(__name__)

_PAUSE_BETWEEN_ROUNDS, _PAUSE_BETWEEN_READS = 1.0, 0.005
# As a USB adapter hands bytes over.
_PIECE = 32


def reads_of(device: Device) -> list[tuple[int, Span]]:
    """Each unit and span that it takes to read the device's settings, power and energy."""
    options = device.profile.with_defaults(device.options)
    config = MeterConfig(device.name, device.profile, device.unit, options, FAST_GROUPS)
    poll, reads = Meter(config, "", Line(), Board(), Owners(), is_guarded=False).poll(), []
    with suppress(StopIteration):
        ask = next(poll)
        while True:
            if ask.unit not in device.units:
                ask = poll.throw(BusError(Reason.TIMEOUT))
                continue
            reads.append((ask.unit, ask.span))
            reply = device.units[ask.unit].answer(struct.pack(">BHH", *ask.span))
            ask = poll.throw(BusError.of_exception(reply[1])) if reply[0] & 0x80 else poll.send(reply[2:])
    return list(dict.fromkeys(reads))


class MasteredWire(Wire):
    """Whoever connects hears both directions. Like many a real master, it also asks an absent unit."""

    def __init__(
        self, units: Mapping[int, Answering], reads: Iterable[tuple[int, Span]], baud: int | None = None
    ) -> None:
        super().__init__(units, "rtu", baud)
        absent = [(unit, Span(HOLDING, 0, 2)) for unit in range(1, LAST_UNIT + 1) if unit not in units]
        self._reads = [*reads, *absent[:1]]
        self._listeners: list[Send] = []

    @asynccontextmanager
    async def polled(self) -> AsyncIterator[None]:
        task = asyncio.create_task(self._poll())
        try:
            yield
        finally:
            task.cancel()
            with suppress(asyncio.CancelledError):
                await task

    @asynccontextmanager
    async def on_udp(self, port: int = 0) -> AsyncIterator[str]:
        """Yields the host, and the port to which it sends."""
        if not port:
            with socket.socket(type=socket.SOCK_DGRAM) as free:
                free.bind(("127.0.0.1", 0))
                port = free.getsockname()[1]
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            self._listeners.append(lambda data: sender.sendto(data, ("127.0.0.1", port)))
            try:
                yield f"127.0.0.1:{port}"
            finally:
                self._listeners.clear()

    async def _poll(self) -> None:
        while True:
            for unit, span in self._reads:
                request = FRAMINGS["rtu"].wrap(unit, struct.pack(">BHH", *span), 0)
                self._tell_listeners(request)
                await self.exchange(request, self._tell_listeners)
                await asyncio.sleep(_PAUSE_BETWEEN_READS)
            await asyncio.sleep(_PAUSE_BETWEEN_ROUNDS)

    def _tell_listeners(self, frame: bytes) -> None:
        for send in self._listeners:
            for at in range(0, len(frame), _PIECE):
                send(frame[at : at + _PIECE])

    async def _serve(self, receive: Callable[[], Awaitable[bytes]], send: Send) -> None:
        self._listeners.append(send)
        try:
            with suppress(ConnectionError):
                while await receive():
                    log.warning("a second master sends, which would garble a real line; set `listen: true`")
        finally:
            self._listeners.remove(send)
