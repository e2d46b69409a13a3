"""Answer scrapes, however many, without keeping the loop from polling."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from time import monotonic, thread_time
from typing import TypeVar

from aiohttp import web
from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.openmetrics import exposition as openmetrics

from exporter.collector.board import Board
from exporter.web.exposition import snapshot
from exporter.web.negotiation import OPENMETRICS, choose_content_type, takes_gzip
from exporter.web.packing import packed
from exporter.web.sending import Sender

Result = TypeVar("Result")

# A page is reused for this many times the CPU time that it took, which bounds the scrapes' share.
_REUSE = 8


class Scrapes:
    def __init__(self, board: Board, registry: CollectorRegistry) -> None:
        self._board, self._registry = board, registry
        # Those being made or still fresh, by whether they are OpenMetrics and whether gzip.
        self._pages: dict[tuple[bool, bool], asyncio.Task[list[bytes]]] = {}
        # The loop's own threads may all be waiting for a name server.
        self._thread = ThreadPoolExecutor(1, "scrape")
        self._sender = Sender()

    async def handle(self, request: web.Request) -> web.StreamResponse:
        content_type = choose_content_type(",".join(request.headers.getall("Accept", ())))
        is_gzip = takes_gzip(",".join(request.headers.getall("Accept-Encoding", ())))
        if (kind := (content_type == OPENMETRICS, is_gzip)) not in self._pages:
            self._pages[kind] = asyncio.create_task(self._make(*kind))
        pieces = await asyncio.shield(self._pages[kind])
        headers = {"Content-Type": content_type, "Vary": "Accept, Accept-Encoding"}
        return await self._sender.send(
            request, pieces, headers | ({"Content-Encoding": "gzip"} if is_gzip else {})
        )

    async def _make(self, is_openmetrics: bool, is_gzip: bool) -> list[bytes]:
        loop, began, cost = asyncio.get_running_loop(), monotonic(), 0.0
        try:
            parts, cost = _timed(self._parts, is_openmetrics)
            pieces, packing_cost = await loop.run_in_executor(self._thread, _timed, packed, parts, is_gzip)
            cost += packing_cost
            return pieces
        finally:
            loop.call_later(began + _REUSE * cost - monotonic(), self._pages.pop, (is_openmetrics, is_gzip))

    def _parts(self, is_openmetrics: bool) -> list[list[bytes]]:
        encode = openmetrics.generate_latest if is_openmetrics else generate_latest
        # The library's part comes last, since in OpenMetrics it ends the page.
        return [*snapshot(self._board, is_openmetrics), [encode(self._registry)]]


def _timed(work: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    began = thread_time()
    return work(*arguments), thread_time() - began
