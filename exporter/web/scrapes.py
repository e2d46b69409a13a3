"""Answer scrapes, however many, without keeping the loop from polling."""

import asyncio
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from time import monotonic, process_time

from aiohttp import web
from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.openmetrics import exposition as openmetrics

from exporter.collector.board import Board
from exporter.web.exposition import pieces
from exporter.web.negotiation import OPENMETRICS, choose_content_type, takes_gzip
from exporter.web.packing import gathered, packed
from exporter.web.sending import Sender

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
        page = await asyncio.shield(self._pages[kind])
        headers = {"Content-Type": content_type, "Vary": "Accept, Accept-Encoding"}
        return await self._sender.send(
            request, page, headers | ({"Content-Encoding": "gzip"} if is_gzip else {})
        )

    async def _make(self, is_openmetrics: bool, is_gzip: bool) -> list[bytes]:
        loop, began, cpu = asyncio.get_running_loop(), monotonic(), process_time()
        try:
            page = self._pieces(is_openmetrics)
            return await packed(page, self._thread) if is_gzip else list(gathered(page))
        finally:
            fresh_until = began + _REUSE * min(monotonic() - began, process_time() - cpu)
            loop.call_later(fresh_until - monotonic(), self._pages.pop, (is_openmetrics, is_gzip))

    def _pieces(self, is_openmetrics: bool) -> Iterator[bytes]:
        yield from pieces(self._board, is_openmetrics)
        # The library's part comes last, since in OpenMetrics it ends the page.
        yield (openmetrics.generate_latest if is_openmetrics else generate_latest)(self._registry)
