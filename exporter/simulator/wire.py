"""Simulated units on one half-duplex line, behind a loopback port or a pseudo-terminal."""

import asyncio
import os
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from functools import partial
from typing import Protocol

from pymodbus.framer import FramerRTU

from exporter.bus.framing import FRAMINGS
from exporter.bus.line import TURNAROUND, FramingName, Line

# A frame that is still not whole after this long is dropped.
_LONGEST_PAUSE = 0.2

Send = Callable[[bytes], object]


class Answering(Protocol):
    def answer(self, pdu: bytes) -> bytes:
        """The reply, or nothing for silence."""


class _Inbox(asyncio.DatagramProtocol):
    def __init__(self) -> None:
        self.datagrams = asyncio.Queue[tuple[bytes, tuple[str, int]]]()

    def datagram_received(self, data: bytes, addr: tuple[str, int]) -> None:
        self.datagrams.put_nowait((data, addr))


class Wire:
    """With `baud`, each exchange takes as long as on a real line."""

    def __init__(
        self, units: Mapping[int, Answering], framing: FramingName = "tcp", baud: int | None = None
    ) -> None:
        self.units, self.framing = dict(units), framing
        self._line = Line(framing=framing, baud=baud) if baud else None
        self._turn = asyncio.Lock()

    @asynccontextmanager
    async def on_tcp(self, port: int = 0) -> AsyncIterator[str]:
        """Yields the host and port."""
        clients: dict[asyncio.StreamWriter, asyncio.Task[None]] = {}

        def connected(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
            def send(data: bytes) -> None:
                if not writer.is_closing():
                    writer.write(data)

            clients[writer] = asyncio.create_task(self._serve(lambda: reader.read(4096), send))
            clients[writer].add_done_callback(lambda _: writer.close())
            clients[writer].add_done_callback(lambda _: clients.pop(writer))

        server = await asyncio.start_server(connected, "127.0.0.1", port)
        try:
            yield f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
        finally:
            server.close()
            await _cancel(*clients.values())

    @asynccontextmanager
    async def on_udp(self, port: int = 0) -> AsyncIterator[str]:
        """Yields the host and port. Each datagram is one request."""
        loop, inbox = asyncio.get_running_loop(), _Inbox()
        transport, _ = await loop.create_datagram_endpoint(lambda: inbox, local_addr=("127.0.0.1", port))

        def send(sender: tuple[str, int], data: bytes) -> None:
            if not transport.is_closing():
                transport.sendto(data, sender)

        async def serve() -> None:
            while True:
                request, sender = await inbox.datagrams.get()
                if self._frame_size(request) == len(request) > 0:
                    async with self._turn:
                        await self.exchange(request, partial(send, sender))

        task = asyncio.create_task(serve())
        try:
            yield f"127.0.0.1:{transport.get_extra_info('sockname')[1]}"
        finally:
            transport.close()
            await _cancel(task)

    @asynccontextmanager
    async def on_pty(self) -> AsyncIterator[str]:
        """Yields the path of the serial port."""
        import tty  # Windows has none.

        loop, heard = asyncio.get_running_loop(), asyncio.Queue[bytes]()
        ours, theirs = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)

        def send(data: bytes) -> None:
            with suppress(BlockingIOError):  # Nobody is listening.
                os.write(ours, data)

        loop.add_reader(ours, lambda: heard.put_nowait(os.read(ours, 4096)))
        task = asyncio.create_task(self._serve(heard.get, send))
        try:
            yield os.ttyname(theirs)
        finally:
            loop.remove_reader(ours)
            await _cancel(task)
            os.close(ours)
            os.close(theirs)

    async def exchange(self, request: bytes, send: Send) -> None:
        """Answer one frame, unless it is damaged or for a unit that is not there."""
        framing = FRAMINGS[self.framing]
        unit, transaction = self.address_of(request)
        if (
            (pdu := framing.pdu(request))
            and unit in self.units
            and framing.wrap(unit, pdu, transaction) == request
        ):
            if not (reply := self.units[unit].answer(pdu)):
                return
            if self._line:
                on_wire = (len(pdu) + len(reply) + 6) * self._line.byte_time
                await asyncio.sleep(on_wire + self._line.frame_gap + TURNAROUND)
            send(framing.wrap(unit, reply, transaction))

    def address_of(self, request: bytes) -> tuple[int, int]:
        """A request's unit and transaction number."""
        if self.framing == "tcp":
            return request[6], int.from_bytes(request[:2])
        with suppress(ValueError):
            return int(request[1:3], 16) if self.framing == "ascii" else request[0], 0
        return -1, 0

    async def _serve(self, receive: Callable[[], Awaitable[bytes]], send: Send) -> None:
        loop, pending, heard_at = asyncio.get_running_loop(), b"", 0.0
        with suppress(ConnectionError):
            while data := await receive():
                pending = (pending if loop.time() - heard_at < _LONGEST_PAUSE else b"") + data
                while 0 < (size := self._frame_size(pending)) <= len(pending):
                    request, pending = pending[:size], pending[size:]
                    async with self._turn:
                        await self.exchange(request, send)
                heard_at = loop.time()

    def _frame_size(self, data: bytes) -> int:
        if self.framing == "ascii":
            return data.find(b"\n") + 1
        if self.framing == "tcp":
            return max(8, 6 + int.from_bytes(data[4:6]))
        # Without the line's timing, an RTU frame ends where its CRC fits.
        fits = (
            n
            for n in range(4, len(data) + 1)
            if FramerRTU.check_CRC(data[: n - 2], int.from_bytes(data[n - 2 : n]))
        )
        return 8 if len(data) >= 2 and data[1] <= 6 else next(fits, 0)


async def _cancel(*tasks: asyncio.Task[None]) -> None:
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)
