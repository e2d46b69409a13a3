"""One meter over time: failing, refusing, being set anew."""

import logging

from exporter.collector import unit as unit_module
from exporter.simulator.faults import HARMFUL
from tests.support.cases import load_case
from tests.support.images import Image, page_of
from tests.support.polling import RecordedWire, meter, polling, twin, until

ENERGY = "active_energy_imported_watthours_total"


def refusing(image, address):
    """Make the image refuse any read that touches the address."""

    def answer(pdu):
        reply = Image.answer(image, pdu)
        _, start, count = image.asked[-1]
        return bytes([pdu[0] | 0x80, 2]) if start <= address < start + count else reply

    image.answer = answer
    return image


async def test_every_reading_vanishes_with_a_failed_poll_and_each_change_is_logged_once(caplog):
    caplog.set_level(logging.INFO)
    wire = RecordedWire({1: (image := twin())})
    async with polling(wire) as collector:
        await collector.reaches("temperature_celsius", 21.5)
        del wire.units[1]
        await collector.reaches("up", 0)
        await collector.polls(2)
        names = {sample.name for sample in page_of(collector).samples if "exporter" not in sample.name}
        assert names == {"meter_up", "meter_info", "meter_last_success_timestamp_seconds"}
        assert (collector.value("exporter_fault", reason="timeout"), collector.value("exporter_bus_up")) == (
            1,
            1,
        )
        wire.units[1] = image
        await collector.reaches("temperature_celsius", 21.5)
    assert (
        caplog.text.count("meter 'm1' is down: no reply") == caplog.text.count("meter 'm1' is up again") == 1
    )


async def test_up_is_absent_until_the_first_poll_has_ended():
    wire = RecordedWire({})
    async with polling(wire, meter(), timeout="1min") as collector:
        await until(lambda: wire.log)
        assert collector.value("up") is None


async def test_a_slow_read_that_fails_takes_only_its_own_readings():
    image = twin()
    async with polling(RecordedWire({1: image})) as collector:
        await collector.reaches("temperature_celsius", 21.5)
        image.answer = lambda pdu: b"\x83\x04" if pdu[2] == 200 else Image.answer(image, pdu)
        await collector.reaches("temperature_celsius", None)
        assert collector.value("exporter_withheld_readings_total", reason="unread") >= 2
    assert collector.served("frequency_hertz") == [50]


async def test_collect_and_slow_interval_decide_what_is_asked_and_how_often():
    units = {1: twin(), 2: twin()}
    meters = meter(1, slow_interval="1h"), meter(2, collect=["power"])
    async with polling(RecordedWire(units), *meters) as collector:
        await collector.polls(20)
    assert 1 <= units[1].asked.count((3, 200, 2)) <= 2
    assert not units[2].was_asked_for(200)


async def test_a_refused_read_is_split_and_the_split_is_remembered(monkeypatch):
    case, units = load_case("nd-multicube-type6")
    image = refusing(units[25], 2836)
    async with polling(RecordedWire(units), {"name": "m", **case["meter"]}) as collector:
        await collector.reaches("exporter_refused_values", 1)
        image.asked.clear()
        await collector.polls(8)
        around = {(address, count) for _, address, count in image.asked if 2816 <= address <= 2840}
        assert around == {(2816, 20), (2837, 4)}
        assert collector.value("neutral_current_amperes") is None
        assert collector.value("active_power_watts") == case["expect"]["meter_active_power_watts"]

        del image.answer
        monkeypatch.setattr(unit_module, "REFUSALS_LAST", 0)
        await collector.reaches("neutral_current_amperes", case["expect"]["meter_neutral_current_amperes"])
    assert collector.served("up") == [1]


async def test_a_meter_that_refuses_everything_is_down_until_it_answers():
    image = Image({})
    async with polling(RecordedWire({1: image})) as collector:
        await collector.reaches("exporter_fault", 1, reason="refused")
        image.blocks = twin().blocks
        await collector.reaches("temperature_celsius", 21.5)


async def test_a_meter_that_takes_only_short_reads_is_read_whole():
    case, units = load_case("nd-multicube-type6")
    units[25].max_registers = 10
    async with polling(RecordedWire(units), {"name": "m", **case["meter"]}) as collector:
        await collector.reaches("neutral_current_amperes", case["expect"]["meter_neutral_current_amperes"])
        await collector.polls(3)
        units[25].refused.clear()
        await collector.polls(3)
    assert units[25].refused == []


async def test_a_unit_that_refuses_everything_is_then_only_probed():
    image = Image({})
    async with polling(RecordedWire({1: image})) as collector:
        await collector.reaches("up", 0)
        image.asked.clear()
        await collector.polls(2)
    assert {count for _, _, count in image.asked} == {1}
    assert len(image.asked) <= 3


async def test_a_meter_that_ignores_the_request_for_its_serial_number_is_served():
    image = Image({0: [0x4366, 0] * 40})
    wire = RecordedWire({1: image})
    wire.choose = lambda exchange: HARMFUL["silence"] if exchange.request[8] == 0xFC else None
    async with polling(wire, meter(1, "eastron-sdm120")) as collector:
        await until(lambda: image.asked.count((3, 0xFC00, 2)) == 3)
        await collector.polls(10)
        assert collector.value("phase_voltage_volts") == 230
    assert image.asked.count((3, 0xFC00, 2)) == 3


async def test_the_wrong_device_is_named_and_serves_nothing(caplog):
    _, units = load_case("veris-h8163-3ct")
    async with polling(RecordedWire(units), meter(3, "nd-multicube")) as collector:
        await collector.reaches("exporter_fault", 1, reason="wrong_device")
    assert collector.served("active_power_watts") == []
    assert "unit 3 is no Northern Design MultiCube" in caplog.text


async def test_a_scale_beside_its_values_is_followed_in_the_same_read():
    _, units = load_case("nd-multicube-type6")
    image = units[25].put(2816, 3600).put(2840, 4)
    async with polling(RecordedWire(units), meter(25, "nd-multicube", slow_interval="1h")) as collector:
        await collector.reaches("active_power_watts", 36000)
        image.put(2816, 361).put(2840, 5)
        await collector.reaches("active_power_watts", 36100)
        image.put(2840, 0xFFFF)
        await collector.reaches("active_power_watts", None)
        assert collector.value("exporter_withheld_readings_total", reason="no_scale")
    assert collector.served("active_power_watts") == [36000, 36100, None]


async def test_a_changed_pt_ratio_is_followed_at_the_next_poll():
    multimon = meter(13, "emon-multimon", collect="power", slow_interval="1h")
    _, units = load_case("emon-multimon-long")
    units[13].put(14336, 1500, 0)
    async with polling(RecordedWire(units), multimon) as collector:
        await collector.reaches("active_power_watts", 1500, circuit="1")
        units[13].put(46209, 1200)
        await collector.reaches("active_power_watts", 1_500_000, circuit="1")


async def test_counters_come_soon_after_the_start_however_long_the_interval():
    async with polling(RecordedWire({1: twin()}), meter(1, "counter", interval="1h")) as collector:
        await collector.reaches(ENERGY, 1000)


async def test_zeros_before_and_after_a_power_cut_do_not_add_up_to_a_reset():
    image, script = twin(), []

    def answer(pdu):
        # The probe of a meter that is down takes one reply too.
        word = script.pop(0) if script else 1000
        return b"\x83\x04" if word is None else Image.answer(image.put(301, word), pdu)

    image.answer = answer
    async with polling(RecordedWire({1: image}), meter(1, "counter"), retries=0, timeout="5s") as collector:
        await collector.reaches(ENERGY, 1000)
        script += [0, 0, None, 0, 0, 0]
        await until(lambda: not script)
        await collector.reaches(ENERGY, 1000)
    assert set(collector.served(ENERGY)) == {1000, None}


async def test_withheld_counters_and_accepted_resets_are_counted(caplog):
    image = twin().put(300, 900, 0)
    async with polling(RecordedWire({1: image}), meter(1, "counter")) as collector:
        await collector.reaches(ENERGY, 900 << 16)
        image.put(300, 0, 5)
        await until(lambda: collector.value("exporter_withheld_readings_total", reason="counter_fell"))
        image.put(300, 0, 6)
        await collector.polls(2)
        image.put(300, 0, 7)
        await collector.reaches(ENERGY, 7)
        assert collector.value("exporter_accepted_resets_total") == 1
    assert "is withheld: it fell" in caplog.text
