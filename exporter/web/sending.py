"""Send large pages, without letting readers that have stopped hold on to many of them."""

import asyncio
from operator import attrgetter
from time import monotonic
from typing import cast

from aiohttp import web

from exporter.web.connections import Connection

_PIECE = 64 * 1024
# Prometheus gives up long before this.
_TIMEOUT = 60
# Pages under way may take this much memory, or be this many, whichever is more.
_MOST_BYTES, _MOST_PAGES = 8 * 1024 * 1024, 4


class Sender:
    def __init__(self) -> None:
        # Each reader's page, as its identity and its size.
        self._pages: dict[Connection, tuple[int, int]] = {}

    async def send(
        self, request: web.Request, pieces: list[bytes], headers: dict[str, str]
    ) -> web.StreamResponse:
        connection, response = cast(Connection, request.protocol), web.StreamResponse(headers=headers)
        response.content_length = size = sum(map(len, pieces))
        self._pages[connection] = id(pieces), size
        self._make_room()
        try:
            async with asyncio.timeout(_TIMEOUT):
                await response.prepare(request)
                for piece in pieces if request.method == "GET" else ():
                    for start in range(0, len(piece), _PIECE):
                        await response.write(memoryview(piece)[start : start + _PIECE])
                        connection.active_at = monotonic()
                        await asyncio.sleep(0)  # A write to a quick reader never waits.
        except (TimeoutError, ConnectionError):
            connection.drop()
        finally:
            self._pages.pop(connection, None)
        return response

    def _make_room(self) -> None:
        while len(sizes := dict(self._pages.values())) > _MOST_PAGES and sum(sizes.values()) > _MOST_BYTES:
            (stalled := min(self._pages, key=attrgetter("active_at"))).drop()
            del self._pages[stalled]
