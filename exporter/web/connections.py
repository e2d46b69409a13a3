"""Accept HTTP connections, and keep only so many that the buses never lack a descriptor."""

import asyncio
import logging
import socket
import struct
import sys
from collections import Counter
from contextlib import suppress
from time import monotonic
from typing import Any, cast

from aiohttp import web
from aiohttp.http import HttpProcessingError

from exporter.web.config_file import WebConfig
from exporter.web.pace import Pace

log = logging.getLogger(__name__)

MOST_CONNECTIONS = 128
_LONGEST_REQUEST = 64 * 1024
_HANDSHAKE_TIMEOUT = 10
# Longer than Prometheus keeps an idle connection, so that it is the one to close.
_IDLE_TIMEOUT = 360
# The kernel would otherwise hold megabytes for each reader that has stopped.
_SEND_BUFFER = 128 * 1024
_BACKLOG = 1024


class Connection(web.RequestHandler):
    def __init__(self, server: web.Server, sock: socket.socket, host: str) -> None:
        loop = asyncio.get_running_loop()
        super().__init__(
            server,
            loop=loop,
            access_log=None,  # type: ignore[arg-type]
            keepalive_timeout=_IDLE_TIMEOUT,
            auto_decompress=False,
        )
        self.host, self.active_at, self.is_admitted = host, monotonic(), False
        self._socket, self._received = sock, 0
        # aiohttp forgets its transport on closing, though unsent bytes may keep it open.
        self._wire: asyncio.Transport | None = None
        self._task: asyncio.Task[None] | None = None
        self._lost = asyncio.Event()

    def open(self, config: WebConfig) -> asyncio.Task[None]:
        """The task lasts as long as the connection."""
        self._task = asyncio.create_task(self._live(config))
        self._task.add_done_callback(lambda _: self._wire.abort() if self._wire else self._socket.close())
        return self._task

    def drop(self) -> None:
        with suppress(OSError):  # A reset frees what the kernel has yet to send.
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        if self._task:
            self._task.cancel()

    def admit(self) -> None:
        """Note a request that is allowed."""
        self.is_admitted, self.active_at, self._received = True, monotonic(), 0

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._wire = cast(asyncio.Transport, transport)
        super().connection_made(transport)

    def connection_lost(self, exc: BaseException | None) -> None:
        super().connection_lost(exc)
        self._lost.set()

    def data_received(self, data: bytes) -> None:
        self._received += len(data)
        if self._received > _LONGEST_REQUEST:
            self.drop()
            return
        try:
            super().data_received(data)
        except ValueError:  # Some malformed URLs get past aiohttp's own checks.
            self.drop()

    def log_exception(self, *args: Any, **kw: Any) -> None:
        if isinstance(error := kw.get("exc_info"), HttpProcessingError | ConnectionError):
            log.debug("bad request from %s: %s", self.host, type(error).__name__)
        else:
            super().log_exception(*args, **kw)

    async def _live(self, config: WebConfig) -> None:
        tls = (await config.current()).tls
        try:
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER)
            await asyncio.get_running_loop().connect_accepted_socket(
                lambda: self, self._socket, ssl=tls, ssl_handshake_timeout=_HANDSHAKE_TIMEOUT if tls else None
            )
        except OSError as error:
            log.debug("no connection with %s: %r", self.host, error)
        else:
            await self._lost.wait()


async def accept(
    listener: socket.socket, server: web.Server, config: WebConfig, *more_listeners: socket.socket
) -> None:
    """Serve until cancelled. A newcomer is never turned away; another connection makes room."""
    loop, pace, limit = asyncio.get_running_loop(), Pace(per_second=500, burst=32), _limit()
    tasks: dict[Connection, asyncio.Task[None]] = {}

    def welcome(sock: socket.socket, host: str) -> None:
        nonlocal tasks
        tasks = {connection: task for connection, task in tasks.items() if not task.done()}
        if len(tasks) >= limit:
            (leaver := _least_useful(list(tasks))).drop()
            del tasks[leaver]
        connection = Connection(server, sock, host)
        tasks[connection] = connection.open(config)

    async def watch(port: socket.socket) -> None:
        port.setblocking(False)
        port.listen(_BACKLOG)
        while True:
            await pace.turn()
            try:
                sock, address = await loop.sock_accept(port)
            except OSError as error:
                log.debug("cannot accept a connection: %s", error)
                await asyncio.sleep(0.05)
            else:
                welcome(sock, address[0])

    try:
        await asyncio.gather(*map(watch, (listener, *more_listeners)))
    finally:
        for connection in tasks:
            if not connection.is_admitted:
                connection.drop()


def _limit() -> int:
    if sys.platform == "win32":
        return MOST_CONNECTIONS
    import resource

    descriptors, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    return MOST_CONNECTIONS if descriptors < 0 else min(MOST_CONNECTIONS, descriptors // 8)


def _least_useful(connections: list[Connection]) -> Connection:
    """The longest idle of the greediest host. Strangers and the admitted cannot crowd each other out."""
    admitted = [each for each in connections if each.is_admitted]
    crowd = max([each for each in connections if not each.is_admitted], admitted, key=len)
    counts = Counter(each.host for each in crowd)
    return min(crowd, key=lambda each: (-counts[each.host], each.active_at))
