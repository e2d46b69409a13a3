"""Serve the status pages, one at a time and in slices, so that looking never holds up a poll."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from functools import cache
from importlib.resources import files
from time import monotonic, thread_time
from typing import TYPE_CHECKING

from aiohttp import web

from exporter import __version__
from exporter.collector.collector import Collector
from exporter.profiles.units import duration
from exporter.web.pace import in_slices
from exporter.web.status.context import Context
from exporter.web.status.detail import Detail
from exporter.web.status.overview import Filter, Overview
from exporter.web.status.tree import Tree
from exporter.web.status.trends import SAMPLES, Trends

if TYPE_CHECKING:
    from jinja2 import Template

_STATIC = {"status.css": "text/css", "status.js": "text/javascript", "icon.svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}
# After a page, the next waits this many times as long as it took, which bounds the loop's share.
_REST = 4
_LONGEST_REST = 1


class StatusPages:
    def __init__(self, collector: Collector, context: Context | None = None) -> None:
        self._context = context or Context()
        self._collector, self._trends = collector, Trends(collector)
        self._turn, self._rested_at = asyncio.Lock(), 0.0

    def add_to(self, app: web.Application) -> None:
        app.add_routes(
            [web.get("/", self._overview), web.get("/tree", self._tree), web.get("/meter", self._detail)]
        )
        app.add_routes(web.get(f"/static/{name}", _static) for name in _STATIC)
        app.cleanup_ctx.append(self._sampling)

    async def _sampling(self, _: web.Application) -> AsyncIterator[None]:
        task = asyncio.create_task(self._trends.run())
        yield
        task.cancel()

    async def _overview(self, request: web.Request) -> web.Response:
        overview = Overview(Filter.of(request.query), self._context.refusals)
        return await self._page("overview", lambda: overview.gather(self._collector, self._trends))

    async def _tree(self, request: web.Request) -> web.Response:
        tree = Tree(Filter.of(request.query).page, self._context.shared_parents)
        return await self._page("tree", lambda: tree.gather(self._collector, self._trends))

    async def _detail(self, request: web.Request) -> web.Response:
        name, circuit = request.query.get("name"), request.query.get("circuit", "")

        async def gather() -> Detail | None:
            meter = next((meter for meter in self._collector.meters if meter.config.name == name), None)
            if not meter or (circuit and circuit not in meter.report.names):
                return None
            return await Detail(meter, circuit).gather(self._trends)

        return await self._page("detail", gather)

    async def _page(self, name: str, gather: Callable[[], Awaitable[object]]) -> web.Response:
        async with self._turn:
            templates = await asyncio.to_thread(_templates)
            await asyncio.sleep(self._rested_at - monotonic())
            began = thread_time()
            try:
                view, span = await gather(), duration(SAMPLES * self._trends.period)
                pieces = templates[name if view else "missing"].generate(view=view, trend_span=span)
                text = "".join([piece async for piece in in_slices(pieces)])
            finally:
                self._rested_at = monotonic() + min(_REST * (thread_time() - began), _LONGEST_REST)
        return _response(text.encode(errors="replace"), "text/html", 200 if view else 404)


async def _static(request: web.Request) -> web.Response:
    name = request.path.rpartition("/")[2]
    return _response(_static_bytes(name), _STATIC[name])


@cache
def _static_bytes(name: str) -> bytes:
    return (files(__package__) / "static" / name).read_bytes()


def _response(body: bytes, content_type: str, status: int = 200) -> web.Response:
    return web.Response(
        body=body, status=status, content_type=content_type, charset="utf-8", headers=_HEADERS
    )


@cache
def _templates() -> dict[str, "Template"]:
    """Jinja is loaded only when someone looks."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.globals.update(version=__version__, samples=SAMPLES)
    environment.filters["grouped"] = "{:,}".format
    return {
        name.removesuffix(".html"): environment.get_template(name) for name in environment.list_templates()
    }
