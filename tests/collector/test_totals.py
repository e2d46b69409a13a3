"""Totals that stick, fall and change hands, through whole polls and reloads."""

import pytest

from exporter.collector import withheld
from tests.support.images import page_of
from tests.support.polling import RecordedWire, Whole, meter, polling, until, watching

ENERGY, EXPORTED = (f"active_energy_{way}_watthours_total" for way in ("imported", "exported"))
TRIP = f"partial_{ENERGY}"
WHOLE = meter(1, "whole")


@pytest.fixture(autouse=True)
def short_is_long(monkeypatch):
    monkeypatch.setattr(withheld, "_LONG_SECONDS", 0)


async def test_what_is_withheld_for_long_has_a_gauge_and_one_log_line_with_the_cure(caplog):
    image = Whole()
    async with polling(RecordedWire({1: image}), WHOLE, timeout="5s") as collector:
        await collector.reaches(ENERGY, 5_000_000)
        image.total = 0
        await collector.reaches("exporter_withheld_series", 1, reason="counter_fell")
        await collector.polls(10)
        (held,) = collector.meters[0].report.long_withheld()
        image.total = 5_000_003
        await collector.reaches(ENERGY, 5_000_003)
        assert collector.value("exporter_withheld_series") is None
    assert [metric.name for metric in held.metrics] == [f"meter_{ENERGY}"]
    assert caplog.text.count(held.why) == caplog.text.count("reload the site") == 1
    assert collector.served(ENERGY) == [5_000_000, None, 5_000_003]


async def test_a_reload_serves_a_used_meter_but_never_the_zeros_of_a_glitch():
    image = Whole()
    async with RecordedWire({1: image}).bus(WHOLE, timeout="5s") as bus, watching(bus) as collector:
        await collector.reaches(ENERGY, 5_000_000)
        for total in 0, 2_000_000:
            image.total = total
            await collector.polls(8)
            assert collector.value(ENERGY) is None
            await collector.load(bus)
            await collector.polls(5)
        assert collector.value("exporter_accepted_resets_total") == 1
    assert collector.served(ENERGY) == [5_000_000, None, 2_000_000]


async def test_a_ratio_that_a_reload_changes_is_a_leap_like_any_other():
    image = Whole()
    async with RecordedWire({1: image}).bus(WHOLE, timeout="5s") as bus, watching(bus) as collector:
        await collector.reaches(ENERGY, 5_000_000)
        await collector.load(bus | {"meters": [WHOLE | {"ct_ratio": "10/5"}]})
        await until(lambda: collector.value("exporter_withheld_series", reason="counter_leapt"))
        image.total += 1
        await collector.reaches(ENERGY, 10_000_002)
        assert collector.value("exporter_accepted_jumps_total") == 1


@pytest.mark.parametrize("cure", ["it comes back", "a reload"])
async def test_another_serial_number_withholds_the_totals(cure, caplog):
    wire = RecordedWire({1: (ours := Whole())})
    async with wire.bus(WHOLE, timeout="5s") as bus, watching(bus, slow_interval="2s") as collector:
        await collector.reaches(ENERGY, 5_000_000)
        wire.units[1] = Whole(9_000_000, serial=8, counts=True)
        await until(lambda: collector.value("exporter_withheld_series", reason="serial_changed"))
        assert collector.served(ENERGY) == [5_000_000, None]
        assert collector.value("active_power_watts") == 1500
        if cure == "a reload":
            await collector.load(bus, slow_interval="2s")
            await until(lambda: (collector.value(ENERGY) or 0) > 9_000_000)
        else:
            wire.units[1] = ours
            await collector.reaches(ENERGY, 5_000_000)
    assert "'8', not '7'" in caplog.text


@pytest.mark.parametrize(("serial", "is_up"), [(7, 1), (8, 0), (0, 0)])
async def test_the_site_file_can_name_the_serial_number(serial, is_up):
    async with polling(
        RecordedWire({1: Whole(serial=serial)}), WHOLE | {"serial_number": "007"}
    ) as collector:
        await collector.reaches("up", is_up)
        assert is_up or collector.value("exporter_fault", reason="wrong_device")
    assert bool(collector.served("active_power_watts")) == is_up


async def test_a_trip_counter_that_is_cleared_calls_for_nobody():
    image = Whole()
    async with polling(RecordedWire({1: image}), WHOLE, timeout="5s") as collector:
        await collector.reaches(TRIP, 9000)
        image.put(200, 0, 0)
        await until(
            lambda: (collector.value("exporter_withheld_readings_total", reason="counter_fell") or 0) > 8
        )
        image.put(200, 0, 1)
        await collector.reaches(TRIP, 1)
        assert not page_of(collector).find("meter_exporter_withheld_series", reason="counter_fell")
    assert collector.served("exporter_accepted_resets_total") == [0]


@pytest.mark.parametrize("filler", [0, 0xFFFFFFFF])
async def test_a_loaded_meter_that_gives_filler_as_the_exporter_starts_is_waited_for(filler):
    image = Whole(filler)
    async with polling(RecordedWire({1: image}), WHOLE, timeout="5s") as collector:
        await until(lambda: collector.value("exporter_withheld_series", reason="unconfirmed"))
        image.total = 5_000_000
        await collector.reaches(ENERGY, 5_000_000)
        await collector.reaches(EXPORTED, 0)
    assert collector.served(ENERGY) == [5_000_000]


async def test_an_idle_meter_that_has_never_counted_has_a_total_of_zero():
    async with polling(RecordedWire({1: Whole(0).put(3, 0)}), WHOLE) as collector:
        await collector.reaches(ENERGY, 0)
