"""A bare bus on a simulated wire."""

from contextlib import asynccontextmanager

from exporter.bus.bus import Bus
from exporter.bus.errors import BusError
from exporter.bus.line import Line
from exporter.registers.fields import HOLDING, Span
from exporter.registers.timing import Timing
from tests.support.polling import TIMEOUT


@asynccontextmanager
async def bus_on(wire, udp=False, timeout=TIMEOUT, **settings):
    async with wire.on_udp() if udp else wire.on_tcp() as where:
        port = int(where.rpartition(":")[2])
        settings = {"host": "127.0.0.1", "framing": wire.framing, **settings}
        bus = Bus(Line(port=port, udp=udp, timeout=timeout, **settings))
        try:
            yield bus
        finally:
            bus.close()


async def word(bus, unit=1, address=0):
    """The first of two registers, or the error."""
    try:
        return int.from_bytes((await bus.read(unit, Span(HOLDING, address, 2), Timing()))[:2])
    except BusError as error:
        return error
