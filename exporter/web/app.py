"""The endpoints. None of them touches a bus."""

import asyncio
import platform
from collections.abc import Awaitable, Callable

from aiohttp import web
from prometheus_client import CollectorRegistry, Gauge, ProcessCollector

from exporter import __version__
from exporter.collector.collector import Collector
from exporter.documents.mistakes import BadFile
from exporter.profiles.health import BUILD_INFO
from exporter.profiles.vocabulary import Metric
from exporter.web.scrapes import Scrapes
from exporter.web.status.context import Context
from exporter.web.status.pages import StatusPages

_MOVED = """\
This is meter-exporter, which has no /modbus and dials no target that a request names.
It polls the meters of its site file, and serves them all at /metrics.

In Prometheus: scrape /metrics once, with no params and no relabelling of the target.
In the site file: each target is a bus's `tcp`, each sub_target a meter's `unit`, each module a `profile`.
`meter-exporter convert --help` shows how to write that file from the old configs.
"""


def own_gauge(metric: Metric, registry: CollectorRegistry) -> Gauge:
    return Gauge(metric.name, metric.help, metric.labels, registry=registry)


def make_app(
    collector: Collector,
    registry: CollectorRegistry,
    reload: Callable[[], Awaitable[None]] | None,
    context: Context | None = None,
) -> web.Application:
    """Without `reload`, a request to reload is refused."""
    ProcessCollector(registry=registry)
    own_gauge(BUILD_INFO, registry).labels(__version__, platform.python_version()).set(1)

    async def fine(_: web.Request) -> web.Response:
        return web.Response(text="OK\n")

    async def moved(_: web.Request) -> web.Response:
        # An error, so that a scrape job that was left behind shows as down.
        return web.Response(status=410, text=_MOVED)

    async def reload_site(_: web.Request) -> web.Response:
        if not reload:
            raise web.HTTPForbidden(
                text="Start the exporter with --web.enable-lifecycle, or send it SIGHUP.\n"
            )
        try:
            # A client that hangs up must not leave a reload half done.
            await asyncio.shield(reload())
        except BadFile as error:
            raise web.HTTPInternalServerError(text=f"The old site file stays in use.\n{error}\n") from None
        return web.Response(text="OK\n")

    app = web.Application()
    app.add_routes(
        [
            web.get("/metrics", Scrapes(collector.board, registry).handle),
            web.get("/modbus", moved),
            web.get("/-/healthy", fine),
            web.get("/-/ready", fine),
            web.post("/-/reload", reload_site),
            web.put("/-/reload", reload_site),
        ]
    )
    StatusPages(collector, context).add_to(app)
    return app
