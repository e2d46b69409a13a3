"""The Veris H8163, against its point map. A wire address is the point's number less 1."""

import math
import struct
import time

import pytest

from tests.meters.served import is_wrong_device, only, served, spread, without
from tests.support.images import Image, poll

# Points 3 to 30: the series, the CTs that it needs, its integer, and what that is with a CT of 100 A.
MEASURED = [
    ("active_power_watts", 1, 5000, 20000),
    ("reactive_power_vars", 1, 1500, 6000),
    ("apparent_power_voltamperes", 1, 40000, 160_000),
    ("power_factor_ratio", 1, 28672, 0.875),
    ("average_line_voltage_volts", 2, 15368, 480.25),
    ("average_phase_voltage_volts", 1, 17744, 277.25),
    ("average_current_amperes", 1, 6464, 25.25),
    ("phase_active_power_watts L1", 1, 6100, 6100),
    ("phase_active_power_watts L2", 2, 6200, 6200),
    ("phase_active_power_watts L3", 3, 6300, 6300),
    ("phase_power_factor_ratio L1", 1, 32768, 1),
    ("phase_power_factor_ratio L2", 2, 24576, 0.75),
    ("phase_power_factor_ratio L3", 3, 16384, 0.5),
    ("line_voltage_volts L1-L2", 2, 15360, 480),
    ("line_voltage_volts L2-L3", 3, 15392, 481),
    ("line_voltage_volts L3-L1", 3, 15424, 482),
    ("phase_voltage_volts L1", 1, 17728, 277),
    ("phase_voltage_volts L2", 2, 17792, 278),
    ("phase_voltage_volts L3", 3, 17856, 279),
    ("phase_current_amperes L1", 1, 6144, 24),
    ("phase_current_amperes L2", 2, 6400, 25),
    ("phase_current_amperes L3", 3, 6656, 26),
    ("active_power_demand_subinterval_watts", 1, 4100, 16400),
    ("active_power_demand_watts", 1, 4200, 16800),
    ("active_power_demand_max_watts", 1, 4300, 17200),
    ("reactive_power_demand_subinterval_vars", 1, 1100, 4400),
    ("reactive_power_demand_vars", 1, 1200, 4800),
    ("reactive_power_demand_max_vars", 1, 1300, 5200),
]
ENERGY = "active_energy_imported_watthours_total"
# 2024-02-29 13:45:10, 2023-12-31 23:59:58, 2010-01-02 03:04:05 and 2000-07-04 00:30:00.
TIMES = [0x1D02, 0x0D18, 0x0A2D, 0x1F0C, 0x1717, 0x3A3B, 0x0201, 0x030A, 0x0504, 0x0407, 0x0000, 0x001E]
STATUS = spread(
    energy_resets_total=2,
    active_power_demand_resets_total=3,
    reactive_power_demand_resets_total=4,
    demand_subintervals_total=700,
    demand_subinterval_elapsed_seconds=240.2,
    phase_losses_total=9,
    last_phase_loss_timestamp_seconds=1_704_067_198,
    last_restart_timestamp_seconds=1_262_401_445,
    last_energy_reset_timestamp_seconds=962_670_600,
)


def meter(cts=3, ct_size=100):
    integers = [word if needs <= cts else 0xFFFF for _, needs, word, _ in MEASURED]
    floats = [1024.5, 1024.5]
    for name, needs, _, value in MEASURED:
        in_kilo = "power" in name and "factor" not in name
        floats.append(math.nan if needs > cts else value / 1000 if in_kilo else value)
    status = [2, 3, 4, 700, 1201, 4500, 1, 15025, ct_size, cts, 0, 0b101, 9, *TIMES]
    float_words = struct.unpack(">60H", struct.pack(">30f", *floats))
    return Image({0: [0x0040, 0x0002, *integers, *status], 256: float_words}, functions=(3,))


async def polled(unit, format="float", **site_keys):
    return await poll({3: unit}, "veris-h8163", site_keys, options={"format": format})


@pytest.mark.parametrize("format", ["float", "integer"])
@pytest.mark.parametrize(("cts", "losses"), [(1, (1, None, None)), (2, (1, 0, None)), (3, (1, 0, 1))])
async def test_each_model_serves_what_it_measures(format, cts, losses):
    page = await polled(unit := meter(cts), format)
    measured = {name: value for name, needs, _, value in MEASURED if needs <= cts}
    wanted = measured | {ENERGY: 1_024_500} | STATUS | spread(phase_loss_latched=losses)
    assert without(served(page), "clock") == wanted
    assert page.value("meter_info", model=f"H8163-0100-{cts}") == 1
    assert unit.was_asked_for(260) == (format == "float")
    assert unit.refused == []


@pytest.mark.parametrize(
    ("ct_size", "step"), [(200, 2), (300, 4), (400, 4), (800, 8), (1600, 16), (2400, 32)]
)
async def test_the_ct_size_multiplies_all_but_volts_and_power_factor(ct_size, step):
    found = served(await polled(meter(ct_size=ct_size), "integer"))
    wanted = {
        name: value * (1 if name.split()[0].endswith(("_volts", "_ratio")) else step)
        for name, _, _, value in MEASURED
    }
    assert found.items() >= (wanted | {ENERGY: 1_024_500 * step}).items()


async def test_an_unknown_ct_size_has_floats_but_no_integer_multipliers():
    integers = served(await polled(meter(ct_size=600), "integer"))
    assert only(integers, "watt", "_vars", "amperes") == {}
    assert integers["phase_voltage_volts L1"] == 277
    assert served(await polled(meter(ct_size=600)))["active_power_watts"] == 20000


async def test_0xffff_is_ordinary_in_energy_and_in_counts():
    unit = meter().put(0, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFE).put(30, *[0xFFFF] * 5).put(42, 0xFFFF)
    found = served(await polled(unit, "integer"))
    assert found[ENERGY] == (2**32 - 1) * 1000 / 128
    assert list(without(only(found, "_total"), ENERGY).values()) == [65535] * 5
    assert found["demand_subinterval_elapsed_seconds"] == 13107
    assert "active_power_watts" not in found
    assert found["reactive_power_vars"] == 4 * 65534


async def test_floats_are_high_word_first_and_all_ones_is_not_applicable():
    found = served(await polled(meter().put(292, 0x4366, 0x199A, 0xFFFF, 0xFFFF)))
    assert only(found, "phase_voltage_volts L") == spread(phase_voltage_volts=(230.1, None, 279))


async def test_times_are_local_and_one_that_was_never_set_is_absent():
    unit = meter().put(46, 0, 0, 0).put(52, 0xFFFF, 0xFFFF, 0xFFFF)
    found = served(await polled(unit, timezone="America/New_York"))
    assert only(found, "timestamp") == {"last_restart_timestamp_seconds": 1_262_401_445 + 5 * 3600}
    assert found["clock_offset_seconds"] == pytest.approx(1_709_214_310 + 5 * 3600 - time.time(), abs=300)


@pytest.mark.parametrize("year", [26, 126])
async def test_a_year_counts_from_2000_or_from_1900(year):
    found = served(await polled(meter().put(49, 15 << 8 | 6, 12 << 8 | year, 0)))
    assert found["last_restart_timestamp_seconds"] == 1_781_524_800  # 2026-06-15 12:00


async def test_the_system_id_is_that_of_the_basic_or_the_enhanced_meter():
    assert (await polled(meter().put(37, 15024))).value("meter_up") == 1
    assert is_wrong_device(await polled(meter().put(37, 15026)))
