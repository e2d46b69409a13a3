"""A host's addresses. A name server that is slow or down does not keep a known gateway from being reached."""

import asyncio
import logging
import socket
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from time import monotonic

log = logging.getLogger(__name__)

# glibc waits 5 s on each dead name server, and tries each twice.
_FIRST_WAIT = 35.0
# A gateway may have moved, so a name server that works gets the time to say so.
_LATER_WAIT = 1.0

# The loop's own threads are few, and slow look-ups would hold up all other work in them.
_threads = ThreadPoolExecutor(32, "look-up")
_last_good: dict[str, list[str]] = {}


class Name:
    def __init__(self, host: str) -> None:
        self._host, self._has_warned = host, False
        self._look_up: Future[None] | None = None
        self._began = 0.0

    async def addresses(self) -> list[str]:
        """Those of now, or else the last good ones. Raises socket.gaierror if there never were any."""
        host = self._host
        if _is_address(host):
            return [host]
        try:
            await self._refresh(_LATER_WAIT if host in _last_good else _FIRST_WAIT)
            self._has_warned = False
        except OSError:
            if host not in _last_good:
                raise
            if not self._has_warned:
                self._has_warned = True
                log.warning("%s cannot be looked up; using its last address, %s", host, _last_good[host][0])
        return _last_good[host]

    async def _refresh(self, patience: float) -> None:
        """A look-up that takes too long goes on, and its answer serves the next connection."""
        if not self._look_up or self._look_up.done():
            self._look_up, self._began = _threads.submit(_look_up, self._host), monotonic()
        deadline, pause = self._began + patience, 0.001
        # A thread that outlives the loop could not call back into it.
        while not self._look_up.done():
            if monotonic() > deadline:
                raise socket.gaierror(socket.EAI_AGAIN, "no answer")
            await asyncio.sleep(pause := min(2 * pause, 0.1))
        self._look_up.result()


def _look_up(host: str) -> None:
    found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    # The last part of a link-local IPv6 address says which network it is on.
    addresses = (f"{at[0]}%{at[-1]}" if len(at) == 4 and at[-1] else str(at[0]) for *_, at in found)
    _last_good[host] = list(dict.fromkeys(addresses))


def _is_address(host: str) -> bool:
    with suppress(OSError):
        socket.inet_pton(socket.AF_INET6 if ":" in host else socket.AF_INET, host)
        return True
    return False
