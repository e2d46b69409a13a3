"""A collector in the test's own loop, with a record of every value that it ever served."""

import asyncio
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from time import monotonic

from exporter.collector.board import Board
from exporter.collector.collector import Collector
from exporter.simulator.faults import FaultyWire
from tests.support.images import Image, page_of, site

PROFILES = Path(__file__).with_name("profiles")
TIMEOUT = 0.15
VIAS = {
    "tcp": "tcp",
    "rtu-gateway": "rtu",
    "ascii-gateway": "ascii",
    "rtu-serial": "rtu",
    "ascii-serial": "ascii",
}


def twin(volts=2300, amperes=50):
    """A meter of the profile `twin`, whose two reads look the same on the wire."""
    return Image({0: [volts, 500], 100: [amperes, 7], 200: [215, 0], 300: [0, 1000]})


def meter(unit=1, profile="twin", **keys):
    return {"name": f"m{unit}", "profile": profile, "unit": unit, **keys}


async def until(condition, seconds=40):
    deadline = monotonic() + seconds
    while not (result := condition()):
        assert monotonic() < deadline, f"the condition did not hold within {seconds} s"
        await asyncio.sleep(0.01)
    return result


class _RecordedLines(dict):
    def __init__(self, board):
        self._board = board

    def __setitem__(self, series, line):
        prefix, _, value = line.decode().rpartition(" ")
        self._board.history.append((prefix, float(value)))
        super().__setitem__(series, line)

    def pop(self, series, default):
        self._board.history.append((self[series].decode().rpartition(" ")[0], None))
        return super().pop(series, default)


class _RecordedBoard(Board):
    def __init__(self):
        super().__init__()
        self.history = []

    def lines_of(self, metric):
        return self.families.setdefault(metric.name, (metric, _RecordedLines(self)))[1]


class Watched(Collector):
    may_restart = False

    def __init__(self):
        super().__init__()
        self.board = _RecordedBoard()

    def value(self, name, /, **labels):
        if self.crashed.done():
            self.crashed.result()
        return page_of(self).value(f"meter_{name}", **labels)

    def served(self, name, /, **labels):
        """Each value that the matching series ever took, with None where one vanished."""
        wanted = [f"meter_{name}{{", *(f'{key}="{value}"' for key, value in labels.items())]
        return [value for prefix, value in self.board.history if all(part in prefix for part in wanted)]

    async def reaches(self, name, value, /, **labels):
        await until(lambda: self.value(name, **labels) == value)

    async def polls(self, count, bus="b"):
        """Wait until this many more polls have ended."""
        target = self.value("exporter_polls_total", bus=bus) + count
        await until(lambda: self.value("exporter_polls_total", bus=bus) >= target)

    async def load(self, *buses, **keys):
        keys = {"interval": "30ms", "slow_interval": "100ms", "profile_dirs": [str(PROFILES)], **keys}
        await self.apply(site(*buses, **keys))


@asynccontextmanager
async def watching(*buses, **site_keys):
    collector = Watched()
    try:
        await collector.load(*buses, **site_keys)
        yield collector
    finally:
        await collector.close()
    if collector.crashed.done():
        collector.crashed.result()
    assert collector.may_restart or not any(collector.served("exporter_bus_restarts_total"))


class RecordedWire(FaultyWire):
    def __init__(self, units, via="tcp"):
        super().__init__(units, VIAS[via], TIMEOUT)
        self.via = via
        # (unit, when the request came, when the reply had gone) of each request, answered or not.
        self.log = []

    async def exchange(self, request, send):
        came = left = monotonic()

        def timed(data):
            nonlocal left
            left = monotonic()
            send(data)

        await super().exchange(request, timed)
        self.log.append((self.address_of(request)[0], came, left))

    def requests_to(self, unit):
        return sum(asked == unit for asked, *_ in self.log)

    @asynccontextmanager
    async def bus(self, *meters, port=0, **keys):
        """Serve, and yield a site file's entry for the bus."""
        is_serial = self.via.endswith("serial")
        async with self.on_pty() if is_serial else self.on_tcp(port) as where:
            line = {"serial": where, "baud": 115200} if is_serial else {"tcp": where}
            yield {"name": "b", **line, "framing": self.framing, "timeout": TIMEOUT, "meters": meters, **keys}


@asynccontextmanager
async def polling(wire, *meters, site_keys=None, **bus_keys):
    """Poll the meters on the wire; by default a `twin` at each of its units."""
    async with AsyncExitStack() as stack:
        bus = await stack.enter_async_context(wire.bus(*meters or map(meter, wire.units), **bus_keys))
        yield await stack.enter_async_context(watching(bus, **site_keys or {}))


class Whole(Image):
    """A meter of the profile `whole`. While it `counts`, each read of its total adds a watt-hour."""

    def __init__(self, total=5_000_000, serial=7, counts=False):
        super().__init__({0: [230, 50, 950, 1500], 100: [0] * 4, 200: [0, 9000], 900: [serial]})
        self.total, self.counts = total, counts

    def answer(self, pdu):
        self.total += self.counts and pdu[1:3] == b"\0\x64"
        self.put(100, self.total >> 16, self.total)
        return super().answer(pdu)
