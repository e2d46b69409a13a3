"""The MultiCube, against section 4.5 of its protocol guide."""

import pytest

from exporter.bus.transaction import Transaction
from tests.meters.served import high_first, is_wrong_device, only, served, spread, without
from tests.support.images import Image, poll


def cube(meter_type=6, software=0x0014):
    """The guide's example: a CT of 50 A and a PT of 415 V."""
    phases = [2400, 5000, 1200, 2401, 4990, 1190, 2402, 4980, 1180]
    tables = {
        512: high_first(5, 9_999_999, 12_345_678, 65_535, 65_536),
        2816: [3600, 3700, 850, 973, 500, *phases, 990, 980, 1000, 4157, 4158, 4159, 25, 1, 2, 2, 4],
        3072: [1230, 1240, 1250, 280, 281, 282],
        3328: [5100, 5101, 5102, 2500, 2501, 2502, 310, 30, 290],
        3584: [50, 415, 1, 1, 96, 25, 100, meter_type, software, 6],
    }
    if software >= 0x0014:
        tables |= {3840: [4800, 4801, 4802, 2450, 2451, 2452], 4096: [4700, 4701, 4702, 2410, 2411, 2412]}
    if meter_type == 6:
        tables |= {4352: [21, 22, 23, 91, 92, 999], 4608: [290, 300, 70, 310, 400, 80]}
    return Image(tables)


EVERY_METER = spread(
    active_energy_imported_watthours_total=999_999_900,
    apparent_energy_voltamperehours_total=1_234_567_800,
    reactive_energy_imported_varhours_total=6_553_500,
    reactive_energy_exported_varhours_total=6_553_600,
    active_power_watts=36000,
    apparent_power_voltamperes=37000,
    reactive_power_vars=8500,
    power_factor_ratio=0.973,
    frequency_hertz=50,
    phase_voltage_volts=(240, 240.1, 240.2),
    phase_current_amperes=(50, 49.9, 49.8),
    phase_active_power_watts=(12000, 11900, 11800),
    phase_power_factor_ratio=(0.99, 0.98, 1),
    line_voltage_volts=(415.7, 415.8, 415.9),
    neutral_current_amperes=0.25,
    phase_apparent_power_voltamperes=(12300, 12400, 12500),
    phase_reactive_power_vars=(2800, 2810, 2820),
    phase_current_max_amperes=(51, 51.01, 51.02),
    phase_voltage_max_volts=(250, 250.1, 250.2),
    active_power_demand_max_watts=31000,
    active_power_demand_watts=29000,
)
FROM_1_04 = spread(
    phase_current_demand_max_amperes=(48, 48.01, 48.02),
    phase_voltage_demand_max_volts=(245, 245.1, 245.2),
    phase_current_demand_amperes=(47, 47.01, 47.02),
    phase_voltage_demand_volts=(241, 241.1, 241.2),
)
TYPE_6 = spread(
    phase_voltage_thd_ratio=(0.021, 0.022, 0.023),
    phase_current_thd_ratio=(0.091, 0.092, 0.999),
    apparent_power_demand_voltamperes=30000,
    reactive_power_demand_vars=7000,
    apparent_power_demand_max_voltamperes=40000,
    reactive_power_demand_max_vars=8000,
)


async def polled(unit, **keys):
    return await poll({25: unit}, "nd-multicube", **keys)


@pytest.mark.parametrize(
    ("meter_type", "software", "firmware", "more"),
    [
        (6, 0x0014, "1.04", FROM_1_04 | TYPE_6),
        (4, 0x0020, "2.00", FROM_1_04),
        (6, 0x0013, "1.03", TYPE_6),
        (1, 0x0013, "1.03", {}),
    ],
)
async def test_the_examples_of_4_5_1_3_and_4_5_5_1_and_every_other_row(meter_type, software, firmware, more):
    page = await polled(unit := cube(meter_type, software))
    assert served(page) == EVERY_METER | more
    assert page.value("meter_info", model=f"MultiCube type {meter_type}", firmware=firmware) == 1
    assert unit.refused == []


def test_the_frames_of_4_5_11():
    transaction = Transaction("rtu", 0x19, bytes.fromhex("04 0B00 0003"), 8, 0)
    assert transaction.frame == bytes.fromhex("19 04 0B 00 00 03 B1 F7")
    reply = bytes.fromhex("19 04 06 02 3A 07 5C 07 02 51 E3")
    assert transaction.replies(reply) == [bytes.fromhex("04 06 023A 075C 0702")]
    assert transaction.replies(reply[:-1] + b"\xe4", is_final=True) == []
    # The exception of 4.5.15.
    assert transaction.replies(bytes.fromhex("19 84 02 42 C6")) == [b"\x84\x02"]


async def test_the_words_of_4_5_11():
    found = served(await polled(cube().put(2816, 0x023A, 0x075C, 0x0702)))
    powers = spread(active_power_watts=5700, apparent_power_voltamperes=18840, reactive_power_vars=17940)
    assert found.items() >= powers.items()


async def test_a_capacitive_load_is_negative_and_0xffff_is_minus_one():
    unit = cube().put(2818, 0xFFFF, 0xFC19).put(2830, 0xFFFF).put(3075, 0x8001)
    found = served(await polled(unit))
    assert (found["reactive_power_vars"], found["power_factor_ratio"]) == (-10, -0.999)
    assert found["phase_power_factor_ratio L1"] == -0.001
    assert found["phase_reactive_power_vars L1"] == -327_670


async def test_each_quantity_has_its_own_scale():
    found = served(await polled(cube().put(512, 0, 7).put(2837, 0, 3, 4, 6)))
    wanted = spread(
        active_energy_imported_watthours_total=99_999_990_000,
        phase_current_amperes=(5, 4.99, 4.98),
        phase_current_demand_amperes=(4.7, 4.701, 4.702),
        phase_voltage_volts=(2400, 2401, 2402),
        phase_voltage_max_volts=(2500, 2501, 2502),
        line_voltage_volts=(41570, 41580, 41590),
        phase_reactive_power_vars=(280_000, 281_000, 282_000),
        active_power_demand_watts=2_900_000,
    )
    assert found.items() >= wanted.items()


async def test_a_count_of_demand_is_ten_of_power_and_only_table_13_is_signed():
    found = served(await polled(cube().put(3334, 360, 30, 0xFFFF).put(4609, 0x8000)))
    assert (found["active_power_demand_max_watts"], found["active_power_demand_watts"]) == (36000, -100)
    assert found["apparent_power_demand_voltamperes"] == 3_276_800


async def test_demand_scale_changes_the_power_demands_alone():
    found = served(await polled(cube(), options={"demand_scale": 0.1}))
    usual = EVERY_METER | FROM_1_04 | TYPE_6
    assert without(found, "power_demand") == without(usual, "power_demand")
    assert only(found, "power_demand") == {k: v / 100 for k, v in only(usual, "power_demand").items()}


async def test_energy_ends_at_eight_nines():
    found = served(await polled(cube().put(514, *high_first(99_999_999, 100_000_000))))
    assert found["active_energy_imported_watthours_total"] == 9_999_999_900
    assert "apparent_energy_voltamperehours_total" not in found


async def test_another_model_is_a_wrong_device():
    assert is_wrong_device(await polled(cube().put(3590, 352)))
