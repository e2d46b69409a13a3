"""What `serve` and `demo` share: poll a site, serve it, reload it, and stop when told."""

import asyncio
import logging
import signal
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import click
from aiohttp import web
from prometheus_client import CollectorRegistry

from exporter.cli.common import BadUsage, Command, allow_many_descriptors, on_signal, told_to_stop
from exporter.collector.collector import Collector
from exporter.collector.turns import shorten_collections
from exporter.config.site import Site
from exporter.documents.mistakes import BadFile
from exporter.profiles.health import RELOAD_OK, RELOAD_TIME, WEB_CONFIG_OK
from exporter.web.app import make_app, own_gauge
from exporter.web.config_file import WebConfig
from exporter.web.listener import CannotListen, bind, distinct, serving
from exporter.web.status.context import Context, Shard

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class WebFlags:
    listen_address: str | tuple[str, ...]
    enable_lifecycle: bool
    web_config: WebConfig

    @property
    def addresses(self) -> list[str]:
        return distinct(
            [self.listen_address] if isinstance(self.listen_address, str) else self.listen_address
        )

    def listen(self, address: str | None = None) -> socket.socket:
        """By default, on the first of the addresses."""
        try:
            return bind(self.addresses[0] if address is None else address, "--web.listen-address")
        except CannotListen as error:
            raise BadUsage(str(error)) from None

    @contextmanager
    def listeners(self) -> Iterator[list[socket.socket]]:
        with ExitStack() as stack:
            yield [stack.enter_context(self.listen(address)) for address in self.addresses or [""]]


def web_flags(default_address: str) -> Callable[[Command], Command]:
    """The fields of WebFlags, as flags."""

    def decorate(command: Command) -> Command:
        lifecycle = click.option(
            "--web.enable-lifecycle", "enable_lifecycle", is_flag=True, help="Allow POST /-/reload."
        )
        address = click.option(
            "--web.listen-address",
            "listen_address",
            multiple=True,
            default=[default_address],
            show_default=True,
            metavar="HOST:PORT",
            help="Where to listen; may repeat.",
        )
        config = click.option(
            "--web.config.file",
            "web_config",
            metavar="PATH",
            callback=lambda _context, _flag, path: WebConfig(Path(path) if path else None),
            help="TLS and basic auth, in the Prometheus exporter-toolkit format.",
        )
        return address(config(lifecycle(command)))

    return decorate


class Service:
    def __init__(self, load: Callable[[], Site]) -> None:
        self._context = Context()
        self.collector = Collector()
        self._load, self._reloading = load, asyncio.Lock()
        self._registry = CollectorRegistry()
        own_gauge(RELOAD_OK, self._registry).set_function(lambda: not self._context.site_mistakes)
        self._loaded_at = own_gauge(RELOAD_TIME, self._registry)
        self._hangups: set[asyncio.Task[None]] = set()

    async def run(
        self, site: Site, flags: WebFlags, listener: socket.socket, *more_listeners: socket.socket
    ) -> None:
        stopped = told_to_stop()
        self._reload_on_hangup()
        flags.web_config.warn_if_open()
        app = self._app(flags)
        shorten_collections()
        allow_many_descriptors()
        try:
            async with self._reloading:
                await self._apply(site)
            async with serving(app, listener, flags.web_config, *more_listeners):
                done, _ = await asyncio.wait(
                    [stopped, self.collector.crashed], return_when=asyncio.FIRST_COMPLETED
                )
                done.pop().result()
        finally:
            await self.collector.close()

    async def reload(self) -> None:
        async with self._reloading:
            try:
                site = await asyncio.to_thread(self._load)
            except BadFile as error:
                self._context.site_mistakes = error.mistakes
                for mistake in error.mistakes:
                    log.error("not reloaded: %s", mistake)
                raise
            await asyncio.shield(self._apply(site))
            log.info("reloaded")

    def _app(self, flags: WebFlags) -> web.Application:
        config = self._context.web_config = flags.web_config
        own_gauge(WEB_CONFIG_OK, self._registry).set_function(lambda: not config.mistakes)
        reload = self.reload if flags.enable_lifecycle else None
        return make_app(self.collector, self._registry, reload, self._context)

    async def _apply(self, site: Site) -> None:
        self._context.shared_parents = site.shared_parents if isinstance(site, Shard) else frozenset()
        await self.collector.apply(site)
        self._context.site_mistakes = []
        self._loaded_at.set_to_current_time()

    def _reload_on_hangup(self) -> None:
        on_signal("SIGHUP", self._hang_up)
        if sys.platform != "win32":
            # One that came during the start has waited, and the file may have changed since it was read.
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGHUP])

    def _hang_up(self) -> None:
        async def reload() -> None:
            with suppress(BadFile):
                await self.reload()

        self._hangups.add(task := asyncio.create_task(reload()))
        task.add_done_callback(self._hangups.discard)
