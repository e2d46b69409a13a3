"""All the buses of a site, each with its task."""

import asyncio
import logging
from collections.abc import Callable
from time import monotonic

from exporter.bus.bus import Bus
from exporter.collector.board import Board
from exporter.collector.listener import LISTEN_FOR, Listener
from exporter.collector.meter import Meter
from exporter.collector.poller import Poller
from exporter.collector.totals import Totals
from exporter.collector.turns import Turns
from exporter.config.site import BusConfig, Site

log = logging.getLogger(__name__)

AnyPoller = Poller | Listener
_LONGEST_RESTART_PAUSE = 60


class Collector:
    def __init__(self, is_guarded: bool = True) -> None:
        self.board = Board()
        self.pollers: list[AnyPoller] = []
        # Ends with the error of a task that could not start again, so that no frozen readings are served.
        self.crashed: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._is_guarded, self._turns = is_guarded, Turns()
        self._tasks: dict[AnyPoller, asyncio.Task[None]] = {}

    @property
    def meters(self) -> list[Meter]:
        return [meter for poller in self.pollers for meter in poller.meters]

    async def apply(self, site: Site) -> None:
        """Poll this site from now on. Meters that are unchanged, on the same port or gateway, have no gap."""
        totals = self._hand_over_totals(site)
        wanted = {_place(bus): bus for bus in site.buses}
        kept = {}
        for poller in self.pollers:
            config = wanted.get(_place(poller.config))
            poller.retire(config)
            if config:
                kept[_place(config)] = poller
            else:
                await self._stop(poller)
        self.pollers = [kept.get(_place(bus)) or self._new_poller(bus) for bus in site.buses]
        for poller, config in zip(self.pollers, site.buses, strict=True):
            poller.adopt(config, totals)
            await asyncio.sleep(0)
        for poller in self.pollers:
            if poller not in self._tasks:
                task = asyncio.create_task(_keep_running(poller), name=f"bus {poller.config.name}")
                self._tasks[poller] = task
                task.add_done_callback(self._ended)

    async def poll_once(
        self, site: Site, prepare: Callable[[Bus], None] | None = None, listen_for: float = LISTEN_FOR
    ) -> None:
        """Poll each meter of the site once. `prepare` is first shown each bus that is polled."""
        self.pollers, runs = [self._new_poller(bus) for bus in site.buses], []
        for poller in self.pollers:
            poller.adopt(poller.config)
            if prepare and isinstance(poller, Poller):
                prepare(poller.bus)
            runs.append(poller.run_once(listen_for) if isinstance(poller, Listener) else poller.run_once())
        await asyncio.gather(*runs)

    async def close(self) -> None:
        await asyncio.gather(*(self._stop(poller) for poller in list(self._tasks)))

    def _hand_over_totals(self, site: Site) -> dict[str, Totals]:
        """To Prometheus a name is one series, so its guards outlast any change to the meter's entry."""
        wanted = {meter.name: (meter, bus.line) for bus in site.buses for meter in bus.meters}
        for poller in self.pollers:
            for meter in poller.meters:
                meter.reloaded(wanted.get(meter.config.name) != (meter.config, poller.config.line))
        return {meter.config.name: meter.report.totals for meter in self.meters}

    def _new_poller(self, bus: BusConfig) -> AnyPoller:
        if bus.line.listen:
            return Listener(bus, self.board, self._is_guarded)
        return Poller(bus, self.board, self._turns, self._is_guarded)

    async def _stop(self, poller: AnyPoller) -> None:
        task = self._tasks.pop(poller)
        task.cancel()
        await asyncio.wait([task])

    def _ended(self, task: asyncio.Task[None]) -> None:
        if not task.cancelled() and (error := task.exception()) and not self.crashed.done():
            self.crashed.set_exception(error)


def _place(bus: BusConfig) -> tuple[str, bool]:
    return bus.line.endpoint, bus.line.listen


async def _keep_running(poller: AnyPoller) -> None:
    """One bus's unforeseen error must not end the others. An error that recurs is given longer pauses."""
    pause = 0.5
    while True:
        began = monotonic()
        try:
            await poller.run()
        except Exception:
            pause = (
                1 if monotonic() > began + _LONGEST_RESTART_PAUSE else min(2 * pause, _LONGEST_RESTART_PAUSE)
            )
            log.exception(
                "bus %r met an unforeseen error, and starts again in %g s", poller.config.name, pause
            )
            poller.abandon()
        await asyncio.sleep(pause)
