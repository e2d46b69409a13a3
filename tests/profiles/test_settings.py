"""What a meter says of itself: scales, conditions, its identity and its texts."""

import pytest

from exporter.simulator.wire import Wire
from tests.meters.tables import info, words
from tests.profiles.written import GAUGE, only_reading, points
from tests.support.images import Image, page_of
from tests.support.polling import meter, until, watching

PM1 = """\
title: Example PM1
manual: PM1 Modbus guide, revision 2
limits: {max_registers: 40, line_gap: 15ms, timeout: 500ms}
blocks: [[0x0100, 0x0131]]     # what may be read in one request
settings:
  kp: {address: 0x0130, type: i16}
points:
  - {address: 0x0100, type: u32, metric: phase_voltage_volts, each: phase, scale: 0.001}
  - {address: 0x0114, type: i16, metric: active_power_watts, scale: 10 ** (kp - 3), missing: 0x8000}
"""
TAG = points(
    "address: 0, type: text, length: 3, metric: {name: tag_info, type: gauge, help: Tag.}, label: tag"
)


@pytest.mark.parametrize(("kp", "watts"), [(2, -123.4), (5, -123_400), (-1, -0.1234), (9999, None)])
async def test_a_scale_from_another_register(serve, kp, watts):
    unit = Image({0x100: [0] * 50}, max_registers=40).put(0x102, 3, 0x82D4).put(0x114, -1234).put(0x130, kp)
    page = await serve(PM1, unit)
    assert page.value("meter_active_power_watts") == watts
    assert page.value("meter_phase_voltage_volts", phase="L2") == 230.1
    assert not unit.refused


@pytest.mark.parametrize("blocks", [{0: [5]}, {0: [5], 9: [0]}, {0: [5], 9: [0xFFFF]}, {0: [5], 9: [501]}])
async def test_no_reading_is_served_on_a_scale_that_is_refused_zero_or_invalid(serve, blocks):
    text = "settings: {ct: {address: 9, missing: 0xFFFF, valid: [0, 500]}}\n"
    page = await serve(text + points(f"address: 0, {GAUGE}, scale: ct"), Image(blocks))
    assert only_reading(page, "x") is None


async def test_two_parts_in_one_block_come_in_one_reply(serve):
    text = "blocks: [[0, 1]]\nsettings: {high: {address: 1}}\n"
    unit = Image({0: [5678, 1234]})
    page = await serve(text + points(f"address: 0, {GAUGE}, value: 10000 * high + raw"), unit)
    assert (page.value("x"), unit.asked) == (12_345_678, [(3, 0, 2)])


@pytest.mark.parametrize(("wiring", "options", "value"), [(1, {}, 10), (3, {}, 20), (3, {"ct": "2.5"}, 50)])
async def test_settings_and_options_choose_and_scale_points(serve, wiring, options, value):
    text = "options: {ct: {default: 1}}\nsettings: {wiring: {address: 9}}\nvalues: {single: wiring == 1}\n"
    rows = f"address: 0, {GAUGE}, when: single", f"address: 1, {GAUGE}, when: not single, scale: ct"
    page = await serve(text + points(*rows), Image({0: [10, 20], 9: [wiring]}), options=options)
    assert page.value("x") == value


async def test_info_is_made_of_text_and_numbers(serve):
    text = """\
settings:
  name: {address: 1, type: text, length: 3, order: BADC}
  version: {address: 4}
  number: {address: 5, type: bcd32}
info: {model: "{name}", firmware: "v{version / 100}", serial: "{number:08}"}
"""
    page = await serve(
        text + points(f"address: 0, {GAUGE}"), Image({0: words("0000 4D50 2031 0020 007D 0012 3456")})
    )
    assert info(page) == {"model": "PM1", "serial": "00123456"}
    assert page.value("meter_info", firmware="v1.25") == 1


@pytest.mark.parametrize(
    ("blocks", "tags"),
    [
        ({0: words("5031 2D41 0000")}, ["P1-A"]),
        ({0: words("225C 0A7D C3A9")}, ['"\\\n}é']),
        ({0: words("2020 2020 2020")}, []),
        ({0: words("FFFF FFFF FFFF")}, []),
        ({}, []),
    ],
)
async def test_a_text_point_is_a_label_on_a_gauge_of_one(serve, blocks, tags):
    page = await serve(TAG + f"  - {{address: 9, {GAUGE}}}\n", Image({**blocks, 9: [4]}))
    assert [(s.labels["tag"], s.value) for s in page.find("tag_info")] == [(tag, 1) for tag in tags]
    assert page.value("x") == 4


async def test_a_text_that_changes_leaves_no_old_series(tmp_path):
    (tmp_path / "tagged.yaml").write_text(TAG)
    unit = Image({0: words("4100 0000 0000")})
    async with Wire({1: unit}).on_tcp() as address:
        bus = {"name": "b", "tcp": address, "meters": [meter(profile="tagged")]}
        async with watching(bus, profile_dirs=str(tmp_path)) as collector:
            await until(lambda: page_of(collector).find("tag_info", tag="A"))
            unit.put(0, 0x4200)
            await until(lambda: page_of(collector).find("tag_info", tag="B"))
            assert len(page_of(collector).find("tag_info")) == 1
