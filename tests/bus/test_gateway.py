"""Gateways that are slow to give up, that hang, or that fall one reply behind."""

import asyncio

import pytest

from exporter.bus import watchdog
from exporter.bus.errors import Reason
from exporter.bus.framing import FRAMINGS
from exporter.registers.fields import HOLDING, Span
from exporter.registers.timing import Timing
from exporter.simulator.faults import QUIRKS
from tests.bus.asking import bus_on, word
from tests.support.polling import RecordedWire, twin, until


async def give_up_slowly(exchange):
    await asyncio.sleep(0.6)
    exchange.send(exchange.quirk(FRAMINGS[exchange.framing].wrap(2, b"\x83\x0b", exchange.transaction)))


@pytest.mark.parametrize(("via", "lenient"), [("tcp", False), ("rtu-gateway", False), ("tcp", True)])
async def test_a_slow_gateway_costs_the_living_meters_only_the_first_time(via, lenient, caplog):
    wire = RecordedWire({1: twin(), 2: twin(), 3: twin(2400)}, via)
    wire.choose = lambda exchange: give_up_slowly if exchange.unit == 2 else None
    wire.quirk = QUIRKS["all_three"] if lenient else bytes
    async with bus_on(wire, lenient=lenient) as bus:
        assert (await word(bus, 2)).reason is Reason.TIMEOUT
        await word(bus, 1)
        await until(lambda: "to give up on a silent meter" in caplog.text)
        assert await word(bus, 3) == 2400
        assert (await word(bus, 2)).reason is Reason.GATEWAY_TIMEOUT
        assert await word(bus, 1) == 2300


async def test_a_connection_that_brings_only_heartbeats_is_opened_anew(monkeypatch):
    monkeypatch.setattr(watchdog, "_FRUITLESS_SECONDS", 0.1)
    wire = RecordedWire({unit: twin() for unit in range(1, 6)})
    wire.choose = lambda _: lambda x: x.send(b"alive")
    async with bus_on(wire) as bus:
        for unit in range(1, 5):
            assert bus.link.is_open == (unit > 1)
            await word(bus, unit)
        assert not bus.link.is_open


async def test_dead_meters_among_living_ones_leave_the_connection_alone(monkeypatch):
    monkeypatch.setattr(watchdog, "_FRUITLESS_SECONDS", 0)
    async with bus_on(RecordedWire({1: twin()})) as bus:
        for unit in 2, 3, 4, 1, 5, 6:
            await word(bus, unit)
            assert bus.link.is_open


@pytest.mark.parametrize("via", ["tcp", "rtu-gateway"])
async def test_a_connection_that_is_one_reply_behind_is_opened_anew(via):
    wire, held = RecordedWire({1: twin()}, via), [b""]

    def behind(exchange):
        held.append(exchange.reply)
        exchange.send(held[-2])

    wire.choose = lambda _: behind
    async with bus_on(wire) as bus:
        # Each read is tried twice, so on RTU every other request seems to be answered.
        for size in 1, 1, 2, 2, 1:
            await asyncio.gather(bus.read(1, Span(HOLDING, 0, size), Timing()), return_exceptions=True)
            if not bus.link.is_open:
                return
    pytest.fail("the connection was kept")
