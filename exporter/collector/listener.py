"""The one task of a bus that another master polls. It looks at what was heard, at each meter's interval."""

import asyncio
from time import monotonic

from exporter.bus.listening import ListeningBus, TrafficState
from exporter.collector.board import Board
from exporter.collector.bus_task import BusTask
from exporter.collector.meter import Meter
from exporter.collector.overheard import OverheardMeter
from exporter.config.site import BusConfig

# Long enough for the ten seconds at which some inverters ask for energy.
LISTEN_FOR = 12.0
# While a meter is yet to be heard or believed.
_SOON = 0.5


class Listener(BusTask):
    meter_type = OverheardMeter

    def __init__(self, config: BusConfig, board: Board, is_guarded: bool) -> None:
        super().__init__(config, board, is_guarded)
        self.bus = ListeningBus(config.line)
        self._began = monotonic()

    def poll_now(self, meter: Meter) -> None:
        meter.due = 0

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            group.create_task(self.bus.run())
            while True:
                now = monotonic()
                await asyncio.sleep(
                    max(0.01, min([now + _SOON, *(meter.due for meter in self.meters)]) - now)
                )
                for meter in self._overheard:
                    if meter.due <= (now := monotonic()):
                        self._look_at(meter, now)

    async def run_once(self, listen_for: float = LISTEN_FOR) -> None:
        """Listen until every meter has given its energy and the master has gone round, or time is up."""
        async with asyncio.TaskGroup() as group:
            hearing, deadline = group.create_task(self.bus.run()), monotonic() + listen_for
            while monotonic() < deadline and not self.bus.link.error and not self._is_complete():
                await asyncio.sleep(min(_SOON, listen_for))
                for meter in self._overheard:
                    if self.bus.heard.replies(meter.main.access.unit, monotonic()):
                        meter.hear(self.bus.heard)
            for meter in self._overheard:
                self._hear(meter)
            hearing.cancel()

    @property
    def _overheard(self) -> list[OverheardMeter]:
        return [meter for meter in self.meters if isinstance(meter, OverheardMeter)]

    def _is_complete(self) -> bool:
        has_energy = all(meter.report.hearing and meter.report.hearing.has_energy for meter in self.meters)
        return has_energy and all(asked.requests > 1 for asked in self.bus.heard.asked())

    def _look_at(self, meter: OverheardMeter, now: float) -> None:
        cadence = self._cadences[meter]
        cadence.start(now)
        is_heard = self.bus.heard.replies(meter.main.access.unit, now) or meter.report.up.value is not None
        # A meter is not down just because its master has not got round to it yet.
        if is_heard or self.bus.link.error or now > self._began + LISTEN_FOR:
            self._hear(meter)
        meter.due = min(cadence.slot, now + _SOON) if meter.is_settling else cadence.slot

    def _hear(self, meter: OverheardMeter) -> None:
        state, error = self.bus.traffic.state(monotonic()), self.bus.link.error
        meter.hear(self.bus.heard, error, "" if state is TrafficState.PAIRS else state.value)
        self.report.polls.add()
        self.report.link_is(error)

    def _add(self, meter: Meter) -> None:
        meter.due = 0

    def _remove(self, meter: Meter) -> None:
        """Nothing is ever under way."""

    def _follow(self, config: BusConfig) -> None:
        self.bus.change_to(config.line)
