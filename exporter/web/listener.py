"""The HTTP port."""

import asyncio
import errno
import logging
import os
import socket
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from functools import partial

from aiohttp import web

from exporter.web.config_file import WebConfig
from exporter.web.connections import accept
from exporter.web.gate import Gate

log = logging.getLogger(__name__)

_CURES = {
    errno.EADDRINUSE: "stop what uses it, or choose another port",
    errno.EACCES: "choose a port above 1023",
    errno.EADDRNOTAVAIL: "choose an address of this machine",
}


class CannotListen(Exception):
    pass


def bind(address: str, flag: str) -> socket.socket:
    """Listen on `host:port`, or everywhere for `:port` and `[::]:port`. `flag` is where the user gave it."""
    host, colon, port = address.rpartition(":")
    if "/" in host or not (colon and port.isascii() and port.isdigit() and int(port) < 0x10000):
        raise CannotListen(f"{flag}: {address!r} is no address; write one like :10502 or 127.0.0.1:10502")
    host = host.strip("[]")
    try:
        if host in ("", "::") and socket.has_dualstack_ipv6():
            return socket.create_server(("", int(port)), family=socket.AF_INET6, dualstack_ipv6=True)
        return socket.create_server(
            (host, int(port)), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        why = f"{os.strerror(number)}; {_CURES[number]}" if number in _CURES else "check the host"
        raise CannotListen(f"cannot listen on {address}: {why} with {flag}") from None


def distinct(addresses: Sequence[str]) -> list[str]:
    """Without repeats, and without 0.0.0.0:port beside [::]:port, which takes IPv4 too."""
    covered = {each.replace("[::]", "0.0.0.0") for each in addresses if each.startswith("[::]:")}
    return [each for each in dict.fromkeys(addresses) if each not in covered]


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def url_of(listener: socket.socket, config: WebConfig) -> str:
    return f"{'https' if config.policy.tls else 'http'}://{address_of(listener)}"


@asynccontextmanager
async def serving(
    app: web.Application, listener: socket.socket, config: WebConfig, *more_listeners: socket.socket
) -> AsyncIterator[None]:
    gate = Gate(config)
    app.on_response_prepare.append(gate.finish)
    runner = web.AppRunner(app, shutdown_timeout=0.3, handler_cancellation=True)
    await runner.setup()
    assert runner.server
    # A middleware would come after aiohttp's own answers to `Expect`.
    runner.server.request_handler = partial(gate.admit, runner.server.request_handler)
    accepting = asyncio.create_task(accept(listener, runner.server, config, *more_listeners))
    try:
        for each in listener, *more_listeners:
            log.info("listening on %s", url_of(each, config))
        yield
    finally:
        accepting.cancel()
        await asyncio.wait([accepting])
        await runner.cleanup()
