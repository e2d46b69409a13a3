"""Open and close a serial port, a TCP connection or a UDP socket. Nothing here sends."""

import asyncio
import errno
import math
import os
import socket
import time
from time import monotonic

from exporter.bus.errors import BusError, Reason, UnfitPort
from exporter.bus.line import Line
from exporter.bus.names import Name
from exporter.bus.serial_port import open_serial

_CONNECT_TIMEOUT = 3.0
_LONGEST_PAUSE = 5.0
_LONGEST_BLOCKING = 0.0012
_CURES = {
    errno.ENOENT: "plug in the adapter, or check the path",
    errno.EACCES: "add the user to the port's group, often dialout",
    errno.EAGAIN: "another program, such as `serve`, holds the port; stop it first",
    errno.EBUSY: "another program holds the port; stop it first",
    errno.ECONNREFUSED: "check the port, and whether the gateway takes another client",
    errno.EADDRINUSE: "stop the program that listens there, or have the gateway send to another port",
    errno.EMFILE: "raise the limit on open files",
}


class _Nobody(asyncio.Protocol, asyncio.DatagramProtocol):
    pass


class Connection(asyncio.Protocol, asyncio.DatagramProtocol):
    """A subclass says what becomes of the bytes, in `data_received` and `datagram_received`."""

    def __init__(self, line: Line) -> None:
        self._line, self._name = line, Name(line.host)
        self._transport: asyncio.BaseTransport | None = None
        self._waiter: asyncio.Future[None] | None = None
        self._failures = 0
        self.opened_at = 0.0
        # Why the link is down, and when it may be tried again.
        self.error: BusError | None = None
        self.retry_at = 0.0
        # The port is there, but does not take the line's settings.
        self.is_unfit = False

    @property
    def is_open(self) -> bool:
        return self._transport is not None

    async def open(self) -> None:
        if self.error and monotonic() < self.retry_at:
            raise self.error.with_traceback(None)
        self.is_unfit = False
        try:
            if self._line.serial:
                self._transport = open_serial(self._line, self)
            else:
                await self._reach_host()
        except Exception as error:  # Drivers and libraries raise more kinds than they say.
            self.is_unfit = isinstance(error, UnfitPort)
            raise self.failed(Reason.CONNECT, self._explain(error)) from None
        self.opened_at = monotonic()
        await sleep_until(self.opened_at + self._line.connect_delay)

    def failed(self, reason: Reason, detail: str = "") -> BusError:
        """Note a failure of the link, and pause for longer after each."""
        self._failures += 1
        self.retry_at = monotonic() + (
            min(_LONGEST_PAUSE, self._failures**2 / 20) if self._failures > 1 else 0
        )
        self.error = BusError(reason, f"{self._line.endpoint}: {detail}" if detail else self._line.endpoint)
        return self.error

    def worked(self) -> None:
        self._failures, self.error = 0, None

    def close(self) -> None:
        transport, self._transport = self._transport, None
        if transport and self._line.serial:
            transport.close()
        elif transport:
            # Late news of the old connection must not be taken for the next one's.
            transport.set_protocol(_Nobody())
            getattr(transport, "abort", transport.close)()
        self._wake()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = transport

    def connection_lost(self, exc: Exception | None) -> None:
        self._transport = None
        self._wake()

    async def _nap(self, seconds: float) -> None:
        """Sleep until `_wake`, or for this long."""
        loop = asyncio.get_running_loop()
        self._waiter = loop.create_future()
        timer = loop.call_later(seconds + 0.001, self._wake)
        try:
            await self._waiter
        finally:
            timer.cancel()

    def _wake(self) -> None:
        if self._waiter and not self._waiter.done():
            self._waiter.set_result(None)

    async def _reach_host(self) -> None:
        *others, last = addresses = await self._name.addresses()
        if self._line.udp:
            # A UDP socket opens whether or not anything is there. Most gateways have only IPv4.
            return await self._open_udp(min(addresses, key=lambda address: ":" in address))
        for address in others:
            try:
                return await self._open_tcp(address)
            except OSError:
                continue
        return await self._open_tcp(last)

    async def _open_tcp(self, address: str) -> None:
        async with asyncio.timeout(max(_CONNECT_TIMEOUT, self._line.timeout or 0)):
            await asyncio.get_running_loop().create_connection(lambda: self, address, self._line.port)

    async def _open_udp(self, address: str) -> None:
        """The socket is connected, so the kernel drops the datagrams of strangers."""
        loop = asyncio.get_running_loop()
        await loop.create_datagram_endpoint(lambda: self, remote_addr=(address, self._line.port))

    def _explain(self, error: Exception) -> str:
        number = getattr(error, "errno", None)
        if isinstance(error, UnfitPort):
            return str(error)
        if isinstance(error, socket.gaierror) and number == socket.EAI_AGAIN:
            return "the name server does not answer; check it, or give the gateway's IP address"
        if isinstance(error, socket.gaierror):
            return "the name is not known; check the host"
        if isinstance(error, TimeoutError):
            return "no answer; check the address and the network"
        if number == errno.ECONNREFUSED and self._line.udp:
            return "nothing takes UDP at that port; check the port, and that the gateway is set to UDP"
        if number == errno.EACCES and self._line.udp and self._line.listen:
            return "a port under 1024 needs privileges; have the gateway send to a higher one"
        if number in _CURES:
            return _CURES[number] if number == errno.EAGAIN else f"{os.strerror(number)}; {_CURES[number]}"
        return f"{error}; check the {'port and its settings' if self._line.serial else 'address'}"


async def sleep_until(moment: float) -> None:
    # uvloop's timers can fire up to 1 ms early.
    while (left := moment - monotonic()) > 0:
        await asyncio.sleep(math.ceil(1000 * left) / 1000)


async def sleep_exactly_until(moment: float) -> None:
    """The loop's timers count whole milliseconds, which would waste a hundredth of a serial line's time."""
    while (left := moment - monotonic()) > _LONGEST_BLOCKING:
        await asyncio.sleep(math.floor(1000 * left - 0.2) / 1000)
    time.sleep(max(0, left))
