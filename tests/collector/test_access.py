"""What a unit teaches by refusing or swallowing a read, and how that is unlearned."""

import pytest

from exporter.simulator.faults import HARMFUL
from tests.support.cases import load_case
from tests.support.images import Image, poll
from tests.support.polling import RecordedWire, Whole, meter, polling, until

MULTICUBE = meter(25, "nd-multicube", collect="power")


def swallowing(units, longest):
    wire = RecordedWire(units)
    wire.choose = lambda exchange: HARMFUL["silence"] if exchange.request[11] > longest else None
    return wire


async def test_a_value_that_was_given_before_is_tried_again_with_the_settings():
    image = Whole()
    async with polling(RecordedWire({1: image}), meter(1, "whole"), timeout="5s") as collector:
        await collector.reaches("active_power_watts", 1500)
        words = image.blocks.pop(0)
        await collector.reaches("exporter_refused_values", 4)
        image.blocks[0] = words
        await collector.reaches("active_power_watts", 1500)
        await collector.reaches("exporter_refused_values", None)
    assert collector.served("up") == [1]


async def test_a_value_that_was_never_given_is_left_alone():
    image = Whole()
    del image.blocks[200]
    async with polling(RecordedWire({1: image}), meter(1, "whole"), timeout="5s") as collector:
        await collector.reaches("exporter_refused_values", 1)
        image.asked.clear()
        await until(lambda: image.asked.count((3, 900, 1)) > 3)
    assert not image.was_asked_for(200)


async def test_long_reads_that_meet_silence_are_split_until_they_work_again(caplog):
    case, units = load_case("nd-multicube-type6")
    wire, image = swallowing(units, longest=8), units[25]
    async with polling(wire, MULTICUBE, retries=0) as collector:
        await collector.reaches("active_power_watts", case["expect"]["meter_active_power_watts"])
        wire.choose = lambda _: None
        image.asked.clear()
        await until(lambda: image.asked.count((3, 2816, 25)) > 2)
    assert "does not answer a read of 25 registers" in caplog.text


async def test_a_list_of_settings_is_split_too():
    case, units = load_case("emon-multimon-pt")
    multimon = meter(13, "emon-multimon", collect="power")
    async with polling(swallowing(units, longest=60), multimon, retries=0) as collector:
        watts = case["expect"]['meter_active_power_watts{circuit="1"}']
        await collector.reaches("active_power_watts", watts, circuit="1")


async def test_a_meter_that_falls_silent_is_not_taken_for_one_with_short_reads(caplog):
    _, units = load_case("nd-multicube-type6")
    wire = RecordedWire(dict(units))
    async with polling(wire, MULTICUBE) as collector:
        await collector.reaches("up", 1)
        wire.units.clear()
        await collector.reaches("up", 0)
        wire.units.update(units)
        await collector.reaches("up", 1)
    assert "does not answer a read" not in caplog.text


@pytest.mark.parametrize(("on_meter", "on_bus"), [({"max_registers": 8}, {}), ({}, {"max_registers": 8})])
async def test_max_registers_says_it_outright(on_meter, on_bus):
    case, units = load_case("nd-multicube-type6")
    image: Image = units[25]
    async with polling(RecordedWire(units), MULTICUBE | on_meter, **on_bus) as collector:
        await collector.reaches("active_power_watts", case["expect"]["meter_active_power_watts"])
    assert max(count for _, _, count in image.asked) == 8


async def test_a_meter_that_ignores_an_identity_which_its_profile_can_do_without_is_read():
    image = Image({0: [0x4366, 0] * 0x100}).put(0x1E, *[0] * 6).put(0x3E, 0, 0)
    wire = RecordedWire({1: image})
    wire.choose = lambda exchange: HARMFUL["silence"] if exchange.request[8] == 0xFC else None
    async with polling(wire, meter(1, "eastron-sdm630", collect="power")) as collector:
        await collector.reaches("active_power_watts", 230)
    assert 0 not in collector.served("up")


async def test_a_setting_that_only_some_models_have_is_refused_without_a_word(caplog, tmp_path):
    (tmp_path / "own.yaml").write_text("""
settings: {newer: {address: 50}}
points:
  - {address: 0, metric: active_power_watts, when: not known(newer)}
  - {address: 51, metric: active_power_watts, when: known(newer)}
""")
    for blocks, watts in ({0: [7]}, 7), ({0: [7], 50: [1, 8]}, 8):
        page = await poll({1: Image(blocks)}, "own", {"profile_dirs": [str(tmp_path)]})
        assert (page.value("meter_active_power_watts"), page.value("meter_exporter_refused_values")) == (
            watts,
            None,
        )
    assert not caplog.text


async def test_the_model_is_read_again_only_when_the_serial_number_changes(tmp_path):
    (tmp_path / "own.yaml").write_text("""
settings: {code: {address: 50}, number: {address: 60}}
info: {model: "M{code}", serial: "{number}"}
points: [{address: 0, metric: active_power_watts}]
""")
    image, keys = Image({0: [7], 50: [1], 60: [11]}), {"profile_dirs": [str(tmp_path)]}
    async with polling(RecordedWire({1: image}), meter(1, "own"), site_keys=keys, timeout="5s") as collector:
        await until(lambda: image.asked.count((3, 60, 1)) > 3)
        assert image.asked.count((3, 50, 1)) == 1
        image.put(50, 2).put(60, 12)
        await collector.reaches("info", 1, model="M2", serial="12")


async def test_a_firmware_that_was_refused_for_a_while_is_read_again(tmp_path):
    (tmp_path / "own.yaml").write_text("""
settings: {code: {address: 50}, number: {address: 60}}
info: {firmware: "{code}", serial: "{number}"}
points: [{address: 0, metric: active_power_watts}]
""")
    image, keys = Image({0: [7], 50: [1], 60: [11]}), {"profile_dirs": [str(tmp_path)]}
    async with polling(RecordedWire({1: image}), meter(1, "own"), site_keys=keys, timeout="5s") as collector:
        await collector.reaches("info", 1, firmware="1")
        del image.blocks[50]
        image.put(60, 12)
        await collector.reaches("info", 1, serial="12")
        image.blocks[50] = [2]
        await collector.reaches("info", 1, firmware="2")
