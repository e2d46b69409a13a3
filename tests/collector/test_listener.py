"""Another master's frames, written by hand to a pseudo-terminal, and what is served of them."""

import asyncio
import os
import select
import struct
import tty
from contextlib import asynccontextmanager

import pytest

from exporter.bus import heard
from exporter.bus.framing import FRAMINGS
from exporter.collector import listener, withheld
from exporter.collector.collector import Collector
from exporter.registers.fields import Span
from tests.meters.sunspec import devices
from tests.support.cases import load_case
from tests.support.images import page_of, site
from tests.support.polling import PROFILES, Whole, meter, until, watching

ENERGY = "active_energy_imported_watthours_total"


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(heard, "_LEAST_FRESH", 1)
    monkeypatch.setattr(listener, "_SOON", 0.03)
    monkeypatch.setattr(withheld, "_LONG_SECONDS", 0)


@asynccontextmanager
async def mastered(units, reads, *meters):
    """Yields a bus on which a master goes round `reads`, each a unit, a function, an address and a count."""
    master, port = os.openpty()
    tty.setraw(port)
    os.set_blocking(master, False)

    async def go_round():
        while True:
            for unit, *request in reads:
                pdu = struct.pack(">BHH", *request)
                pdus = (pdu, units[unit].answer(pdu)) if unit in units else (pdu,)
                os.write(master, b"".join(FRAMINGS["rtu"].wrap(unit, each, 0) for each in pdus))
            await asyncio.sleep(0.02)

    task = asyncio.create_task(go_round())
    try:
        yield {"name": "b", "serial": os.ttyname(port), "listen": True, "meters": meters}
        assert not select.select([master], [], [], 0)[0], "the exporter sent bytes"
    finally:
        task.cancel()
        os.close(master)
        os.close(port)


async def test_only_what_the_master_asks_for_is_served_and_each_range_goes_by_itself():
    reads = [(1, 3, 1, 3), (2, 3, 0, 4), (1, 3, 100, 3)]
    whole = meter(1, "whole", ct_ratio=2, reversed=True)
    async with mastered({1: Whole()}, reads, whole) as bus, watching(bus) as collector:
        await collector.reaches("active_energy_exported_watthours_total", 10_000_000)
        # Half of the other total is no value.
        assert (collector.value("active_power_watts"), collector.value(ENERGY)) == (-3000, None)
        assert collector.value("phase_voltage_volts") is None
        assert collector.meters[0].report.hearing.has_energy
        reads.pop()
        await collector.reaches("active_energy_exported_watthours_total", None)
        assert collector.value("up") == 1
        assert not collector.meters[0].report.hearing.has_energy
        reads.pop(0)
        await collector.reaches("exporter_fault", 1, reason="not_heard")
        assert collector.value("active_power_watts") is None


async def test_one_reply_is_not_three_polls_that_agree():
    reads = [(1, 3, 0, 4)]
    async with mastered({1: (image := Whole())}, reads, meter(1, "whole")) as bus, watching(bus) as collector:
        await collector.reaches("up", 1)
        reads.append((1, 3, 100, 4))
        while not image.was_asked_for(100):
            await asyncio.sleep(0)
        reads.pop()
        await collector.polls(10)
        assert collector.value("exporter_withheld_readings_total", reason="unconfirmed") == 2
    assert collector.served(ENERGY) == []


async def test_a_scale_that_is_never_heard_withholds_its_readings_and_is_named(caplog):
    case, units = load_case("nd-multicube-type6")
    # Function 4, which this meter mirrors. Its identity is never asked for.
    reads = [(25, 4, 2816, 5)]
    async with mastered(units, reads, meter(25, "nd-multicube")) as bus, watching(bus) as collector:
        await collector.reaches("frequency_hertz", case["expect"]["meter_frequency_hertz"])
        await collector.reaches("exporter_withheld_series", 3, reason="scale_not_heard")
        assert collector.meters[0].report.hearing.missing == (Span(3, 2840, 1),)
        assert collector.served("active_power_watts") == []
        reads.append((25, 3, 2840, 1))
        await collector.reaches("active_power_watts", case["expect"]["meter_active_power_watts"])
        assert collector.value("exporter_withheld_series") is None
    assert "it needs holding 2840" in caplog.text


async def test_an_identity_that_is_heard_counts():
    _, units = load_case("nd-multicube-type6")
    units[25].put(3590, 7)
    reads = [(25, 3, 3584, 10), (25, 3, 2816, 25)]
    async with mastered(units, reads, meter(25, "nd-multicube")) as bus, watching(bus) as collector:
        await collector.reaches("exporter_fault", 1, reason="wrong_device")
    assert collector.served("active_power_watts") == []


async def test_circuits_are_served_once_their_list_is_heard():
    case, units = load_case("nd-multicube-modular")
    reads = [(15, 3, 7680, 58)]
    async with mastered(units, reads, meter(14, "nd-multicube-modular")) as bus, watching(bus) as collector:
        await until(lambda: (hearing := collector.meters[0].report.hearing) and hearing.missing)
        assert collector.value("up") == 0
        reads += [(14, 3, 7704, 1), (15, 3, 3585, 1)]
        watts = case["expect"]['meter_active_power_watts{circuit="1"}']
        await collector.reaches("active_power_watts", watts, circuit="1")
        await collector.reaches("circuit_up", 0, circuit="2")


async def test_listening_once_tells_requests_alone_from_pairs():
    meters = meter(1, "whole"), meter(2, "whole")
    for units, served in ({1: Whole()}, 5_000_000), ({}, None):
        async with mastered(units, [(1, 3, 100, 4), (2, 3, 100, 4)], *meters) as bus:
            collector = Collector(is_guarded=False)
            await collector.poll_once(site(bus, profile_dirs=[str(PROFILES)]), listen_for=1)
        assert page_of(collector).value(f"meter_{ENERGY}") == served
        assert ("requests" in str(collector.meters[1].report.errors[""])) == (not units)


@pytest.mark.parametrize("common_length", [65, 66])
async def test_a_sunspec_model_is_known_by_its_header_where_the_marker_is_never_heard(common_length):
    units, header = (
        {1: devices.device(devices.common(L=common_length), devices.meter())},
        40004 + common_length,
    )
    reads = [(1, 3, header + 2, 105)]
    async with mastered(units, reads, meter(1, "sunspec")) as bus, watching(bus) as collector:
        await collector.reaches("exporter_fault", 1, reason="no_readings")
        assert "a model's header" in str(collector.meters[0].report.errors[""])
        reads[0] = 1, 3, header, 107
        await collector.reaches("active_power_watts", 1200)
        await collector.reaches(ENERGY, 9000)
