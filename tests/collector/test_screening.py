"""Replies that are sound on the wire, and yet no readings."""

import pytest

from tests.support.images import Image, poll
from tests.support.polling import PROFILES, RecordedWire, Whole, meter, polling, until

ENERGY, WHOLE = "active_energy_imported_watthours_total", meter(1, "whole")
OWN = {"profile_dirs": [str(PROFILES)]}


def asleep():
    return Whole(0, serial=0).put(0, 0, 0, 0, 0).put(200, 0, 0)


@pytest.mark.parametrize("starts_asleep", [False, True])
async def test_nothing_of_a_meter_that_is_asleep_is_served(starts_asleep):
    wire = RecordedWire({1: asleep() if starts_asleep else Whole()})
    async with polling(wire, WHOLE, timeout="5s") as collector:
        await collector.reaches(ENERGY, None if starts_asleep else 5_000_000)
        wire.units[1] = asleep()
        await collector.reaches("exporter_fault", 1, reason="asleep")
        await collector.polls(8)
        assert collector.value("up") == 0
        wire.units[1] = Whole()
        await collector.reaches(ENERGY, 5_000_000)
    for name in "phase_voltage_volts", "active_power_watts", ENERGY, f"partial_{ENERGY}":
        assert 0 not in collector.served(name)


async def test_one_reply_of_zeros_is_not_served_but_a_dead_supply_is():
    image, zeros = Whole(), []
    image.answer = lambda pdu: zeros.pop() if zeros and pdu[1:3] == b"\0\0" else Whole.answer(image, pdu)
    async with polling(RecordedWire({1: image}), WHOLE, timeout="5s") as collector:
        await collector.reaches(ENERGY, 5_000_000)
        zeros.append(b"\3\x08" + bytes(8))
        await collector.polls(4)
        assert collector.served("phase_voltage_volts") == [230, None, 230]
        image.put(0, 0, 0, 0, 0)
        await collector.reaches("phase_voltage_volts", 0)
        assert (collector.value("up"), collector.value(ENERGY)) == (1, 5_000_000)


async def test_one_impossible_reading_is_withheld_alone(caplog):
    page = await poll({1: Whole().put(2, 30_000)}, "whole", OWN)
    assert (page.value("meter_up"), page.value("meter_power_factor_ratio")) == (1, None)
    assert page.value("meter_exporter_withheld_readings_total", reason="implausible") == 1
    assert "it reads 30" in caplog.text


async def test_several_kinds_of_impossible_reading_are_a_wrong_profile(caplog):
    async with polling(RecordedWire({1: Whole().put(1, 64547, 30_000)}), WHOLE) as collector:
        await collector.reaches("exporter_fault", 1, reason="implausible")
        await until(lambda: collector.value("exporter_polls_total") > 4)
    assert collector.served("active_power_watts") == collector.served(ENERGY) == []
    assert "frequency 64,547, power factor 30" in caplog.text


async def test_400_hertz_and_high_voltage_pass():
    page = await poll({1: Whole().put(0, 40_000, 400)}, "whole", OWN, vt_ratio=10)
    assert (page.value("meter_phase_voltage_volts"), page.value("meter_frequency_hertz")) == (400_000, 400)


async def test_a_meter_that_gives_no_reading_is_not_up(tmp_path):
    (tmp_path / "own.yaml").write_text("points: [{address: 0, type: f32, metric: active_power_watts}]")
    page = await poll({1: Image({0: [0x7FC0, 0]})}, "own", {"profile_dirs": [str(tmp_path)]})
    assert (page.value("meter_up"), page.value("meter_exporter_fault", reason="no_readings")) == (0, 1)


async def test_a_scale_that_adjoins_its_values_is_in_their_request_without_blocks(tmp_path):
    (tmp_path / "own.yaml").write_text("""
settings: {exponent: {address: 2, type: i16, example: 0}}
points:
  - {address: 0, metric: active_power_watts, scale: 10 ** exponent}
  - {address: 1, metric: active_power_demand_watts, scale: 10 ** exponent}
""")
    image, keys = Image({0: [1500, 1400, 0]}), {"profile_dirs": [str(tmp_path)], "slow_interval": "1h"}
    async with polling(RecordedWire({1: image}), meter(1, "own"), site_keys=keys, timeout="5s") as collector:
        await collector.reaches("active_power_watts", 1500)
        image.put(0, 15_010, 14_000, -1)
        await collector.reaches("active_power_watts", 1501)
    assert collector.served("active_power_watts") == [1500, 1501]
    assert set(image.asked) == {(3, 0, 3)}
