"""The meters of one bus, kept in step with the site file, whether the bus is polled or listened to."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from exporter.bus.errors import BusError, Reason
from exporter.collector.board import Board
from exporter.collector.bus_report import BusReport
from exporter.collector.cadence import Cadence, phases
from exporter.collector.meter import Meter
from exporter.collector.owners import Owners
from exporter.collector.totals import Totals
from exporter.config.site import BusConfig


class BusTask(ABC):
    meter_type = Meter

    def __init__(self, config: BusConfig, board: Board, is_guarded: bool) -> None:
        self.config, self.report = config, BusReport(config.name, board)
        self._board, self._is_guarded = board, is_guarded
        self._cadences: dict[Meter, Cadence] = {}
        self._owners = Owners()

    @property
    def meters(self) -> list[Meter]:
        return list(self._cadences)

    def retire(self, config: BusConfig | None) -> None:
        """Remove the meters that `config` does not have just as they are."""
        wanted = {meter.name: meter for meter in config.meters} if config else {}
        for meter in self.meters:
            if wanted.get(meter.config.name) != meter.config:
                self._remove(meter)
                del self._cadences[meter]
                meter.close()
        if not config or config.name != self.config.name:
            self.report.close()

    def adopt(self, config: BusConfig, totals: Mapping[str, Totals] | None = None) -> None:
        """Add the meters that are new, after `retire`. `totals` are those from before, by meter name."""
        if config.name != self.config.name:
            self.report = BusReport(config.name, self._board)
        self.config, kept = config, {meter.config.name: meter for meter in self._cadences}
        self._owners.begin(config.meters)
        for each, phase in zip(config.meters, phases(config), strict=True):
            if meter := kept.get(each.name):
                meter.move(config.name, config.line)
            else:
                place = config.name, config.line, self._board, self._owners
                meter = self.meter_type(each, *place, self._is_guarded, (totals or {}).get(each.name))
                self._cadences[meter] = Cadence(each.interval, phase)
                self._add(meter)
        self.report.describe(config)
        self._follow(config)

    def abandon(self) -> None:
        """After an unforeseen error: drop what was under way, and serve nothing until it is read again."""
        self.report.restarts.add()
        for meter in self.meters:
            self._remove(meter)
            meter.fail(BusError(Reason.INTERNAL))
            self._add(meter)

    @abstractmethod
    async def run(self) -> None: ...

    @abstractmethod
    def poll_now(self, meter: Meter) -> None: ...

    @abstractmethod
    def _add(self, meter: Meter) -> None: ...

    @abstractmethod
    def _remove(self, meter: Meter) -> None: ...

    @abstractmethod
    def _follow(self, config: BusConfig) -> None:
        """Take up the line's settings, and look at the meters anew."""
