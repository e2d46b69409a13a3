"""Applying another site while the first is polled."""

from contextlib import AsyncExitStack

from tests.support.images import page_of
from tests.support.polling import RecordedWire, meter, twin, watching


async def test_unchanged_meters_have_no_gap_and_the_others_follow():
    wire = RecordedWire({unit: twin() for unit in (1, 2, 3, 4)}, "rtu-serial")
    async with wire.bus(meter(1), meter(2), meter(3), timeout="5s") as bus, watching(bus) as collector:
        await collector.reaches("temperature_celsius", 21.5, meter="m3")
        changes = {
            "name": "renamed",
            "retries": 3,
            "meters": [meter(1), meter(2, labels={"a": "b"}), meter(4)],
        }
        await collector.load(bus | changes)
        await collector.reaches("up", 1, meter="m4")
        await collector.reaches("up", 1, meter="m2", a="b")
        page = page_of(collector)
    assert 'meter="m3"' not in page.text
    assert 'bus="b"' not in page.text
    assert page.value("meter_info", meter="m1", bus="renamed") == 1
    assert collector.served("frequency_hertz", meter="m1") == [50]


async def test_a_meter_can_move_to_another_bus():
    first, second = RecordedWire({1: twin()}), RecordedWire({1: twin(volts=1100)})
    async with first.bus(meter()) as old, second.bus(meter()) as new, watching(old) as collector:
        await collector.reaches("phase_voltage_volts", 230)
        await collector.load(new)
        await collector.reaches("phase_voltage_volts", 110)
        first.log.clear()
        await collector.polls(3)
    assert first.log == []


async def test_renaming_many_buses_leaves_no_series_of_the_old_names():
    async with AsyncExitStack() as stack:
        wires = [RecordedWire({unit: twin()}) for unit in range(1, 13)]
        buses = [await stack.enter_async_context(wire.bus(*map(meter, wire.units))) for wire in wires]
        collector = await stack.enter_async_context(watching(buses[0], interval="1ms"))
        for round in range(12):
            # Names also pass from one bus to the next.
            names = [f"b{round + at}" for at in range(len(buses))]
            await collector.load(
                *(bus | {"name": n} for bus, n in zip(buses, names, strict=True)), interval="1ms"
            )
            await collector.polls(2, names[-1])
            page = page_of(collector)
            assert {sample.labels["bus"] for sample in page.samples if "bus" in sample.labels} == set(names)
            assert len(page.find("meter_exporter_polls_total")) == len(names)


async def test_an_unforeseen_error_restarts_its_bus_alone(caplog, monkeypatch):
    first, second = RecordedWire({1: twin()}), RecordedWire({2: twin()})
    async with (
        first.bus(meter(1)) as bus,
        second.bus(meter(2), name="other", timeout="5s") as other,
        watching(bus, other) as collector,
    ):
        collector.may_restart = True
        await collector.reaches("frequency_hertz", 50, meter="m1")
        with monkeypatch.context() as patch:
            patch.setattr(collector.pollers[0].bus, "read", lambda *_: 1 / 0)
            await collector.reaches("exporter_fault", 1, meter="m1", reason="internal")
            assert collector.value("frequency_hertz", meter="m1") is None
        await collector.reaches("frequency_hertz", 50, meter="m1")
        assert collector.value("exporter_bus_restarts_total", bus="b") >= 1
    assert collector.served("frequency_hertz", meter="m2") == [50]
    assert "bus 'b' met an unforeseen error" in caplog.text
    assert "ZeroDivisionError" in caplog.text
