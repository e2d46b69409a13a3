"""FRER's twelve models, against the table of registers in their protocol guide."""

import pytest

from tests.meters.served import high_first, only, served, spread
from tests.support.images import Image, poll

MODELS = [
    "c15-96-l",
    "q15-96-e2",
    "mcu",
    "q15-u2h",
    "mcuh",
    "q96-u4l",
    "q96-u4h",
    "q15-96-b4w",
    "cq15-96-ucl",
    "mcou",
    "q52",
    "q52-c3l",
]
DC = "........x..x"

# The address, a tick for each of MODELS that has the row, its longs, and what they stand for.
ROWS = [
    (0x0100, ".xxxxxxx.xx.", [230_100, 230_200, 230_300], spread(phase_voltage_volts=(230.1, 230.2, 230.3))),
    (0x0106, ".xxxxxxx.xx.", [400_100, 400_200, 400_300], spread(line_voltage_volts=(400.1, 400.2, 400.3))),
    (
        0x010C,
        ".xxxxxxx.xx.",
        [65_535, 65_536, 70_001],
        spread(phase_current_amperes=(65.535, 65.536, 70.001)),
    ),
    (0x0112, ".xxxxxxx.xx.", [49_987], spread(frequency_hertz=49.987)),
    (0x0114, "xxxxxxxxxxxx", [-45_001], spread(active_power_watts=-45_001)),
    (0x0116, "xxxxxxxx.xx.", [-1], spread(reactive_power_vars=-1)),
    (0x0118, ".xxxxxxx.xx.", [-951], spread(power_factor_ratio=-0.951)),
    (0x011A, "xxxxxxxxxxxx", [4_000_000_000], spread(active_energy_imported_watthours_total=4e11)),
    (0x011C, "xxxxxxxx.xx.", [0xFFFF], spread(reactive_energy_imported_varhours_total=6_553_500)),
    (0x011E, "xxxxxxxxxxxx", [100], {}),
    (0x0120, ".....xxx.xx.", [400_201], spread(average_line_voltage_volts=400.201)),
    (0x0122, "......x..xx.", [230_201], spread(average_phase_voltage_volts=230.201)),
    (0x0122, DC, [-600_500], spread(dc_voltage_volts=-600.5)),
    (0x0124, ".....xx..xx.", [67_024], spread(average_current_amperes=67.024)),
    (0x0124, DC, [-74_940], spread(dc_current_amperes=-74.94)),
    (0x0126, "......x...x.", [2], spread(line_voltage_unbalance_ratio=0.02)),
    (0x0128, "..........x.", [3, 14], spread(voltage_unbalance_ratio=0.03, current_unbalance_ratio=0.14)),
    (0x012C, "...xx.x..xx.", [4_400], spread(neutral_current_amperes=4.4)),
    (0x012E, "...xx.x..xx.", [-961], spread(displacement_power_factor_ratio=-0.961)),
    (0x0130, "...xx.x.....", [912], spread(average_power_factor_ratio=0.912)),
    (0x0132, "...xx.x..xx.", [21, 22, 23], spread(phase_voltage_thd_ratio=(0.021, 0.022, 0.023))),
    (0x0138, "...xx.x..xx.", [91, 92, 1200], spread(phase_current_thd_ratio=(0.091, 0.092, 1.2))),
    (0x013E, "xxxxxxxxxxxx", [123_456], spread(active_energy_exported_watthours_total=12_345_600)),
    (0x0140, "xxxxxxxx.xx.", [234_567], spread(reactive_energy_exported_varhours_total=23_456_700)),
    (0x0142, ".xxxxxxx.xx.", [47_320], spread(apparent_power_voltamperes=47_320)),
    (0x0144, "..x.xxxx.xx.", [-101, 102, 103], spread(phase_active_power_watts=(-101, 102, 103))),
    (0x014A, "..x.xxxx.xx.", [201, -202, 203], spread(phase_reactive_power_vars=(201, -202, 203))),
    (0x0150, "..x.xxxx.xx.", [301, 302, 303], spread(phase_apparent_power_voltamperes=(301, 302, 303))),
    (0x0156, "xxxxxxxx.xx.", [-941, 942, 943], spread(phase_power_factor_ratio=(-0.941, 0.942, 0.943))),
    (
        0x015C,
        "...xx.x..xx.",
        [-5, 6, 7],
        spread(phase_displacement_power_factor_ratio=(-0.005, 0.006, 0.007)),
    ),
    (0x0162, "xxxxxxxxxxxx", [88_000], spread(active_power_demand_max_watts=88_000)),
    (0x0164, "xxxxxxxxxxxx", [-44_000], spread(active_power_demand_watts=-44_000)),
    (0x0166, ".xxxxxxx.xx.", [9100, 9200, 9300], spread(phase_current_demand_max_amperes=(9.1, 9.2, 9.3))),
    (0x0166, "...........x", [91_000], spread(dc_current_demand_max_amperes=91)),
    (0x016C, ".xxxxxxx.xx.", [8100, 8200, 8300], spread(phase_current_demand_amperes=(8.1, 8.2, 8.3))),
    (0x016C, "...........x", [-81_000], spread(dc_current_demand_amperes=-81)),
    (0x0172, "...xx.x.....", [4100, 4200, 4300], spread(phase_voltage_distortion_volts=(4.1, 4.2, 4.3))),
    (0x0178, "...xx.x.....", [5100, 5200, 5300], spread(phase_current_distortion_amperes=(5.1, 5.2, 5.3))),
    (0x017E, "...xx.x...x.", [123], spread(rotation_correct=1)),
    (0x0180, "...xxxxx....", [105], spread(run_seconds_total=37_800)),
    (0x0182, ".......x..xx", [15], spread(partial_run_seconds_total=5400)),
    (0x0184, ".......x....", [20], spread(maintenance_due_seconds=7200)),
    (0x0186, ".......x..xx", [-55], spread(temperature_celsius=-5.5)),
    (0x0188, "...xx.x.....", [1410, 1420, 1430], spread(phase_voltage_crest_factor_ratio=(1.41, 1.42, 1.43))),
    (0x018E, "...xx.x.....", [1710, 1720, 1730], spread(phase_current_crest_factor_ratio=(1.71, 1.72, 1.73))),
    (0x0194, ".........x..", [-18_195], spread(power_angle_degrees=-18.195)),
    (0x0196, ".........x..", [-1100, 1200, 1300], spread(phase_power_angle_degrees=(-1.1, 1.2, 1.3))),
    (0x019C, "..........xx", [777], spread(partial_active_energy_imported_watthours_total=77_700)),
    (0x01A0, DC, [100], spread(dc_charge_imported_coulombs_total=3600)),
    (0x01A2, DC, [250], spread(dc_charge_exported_coulombs_total=9000)),
    # The guide ticks no model from here on.
    (0x01A4, DC, [10], {}),
    (0x01AA, "xxxxxxxxxxxx", [0b10], {"alarm_contact_closed 1": 1, "alarm_contact_closed 2": 0}),
]
WITH_HARMONICS = ("q15-u2h", "mcuh", "q96-u4h")
# In tenths of a percent: ten times the order plus the phase, and 500 more for a current.
HARMONICS = {
    f"phase_{quantity}_harmonic_ratio {order} L{phase}": (more + 10 * order + phase) / 1000
    for quantity, more in (("voltage", 0), ("current", 500))
    for order in range(1, 32)
    for phase in (1, 2, 3)
}


def rows_of(model):
    return [row for row in ROWS if row[1][MODELS.index(model)] == "x"]


def readings_of(model):
    found = {key: value for *_, readings in rows_of(model) for key, value in readings.items()}
    return found | (HARMONICS if model in WITH_HARMONICS else {})


def meter(model):
    """What the model lacks reads 0."""
    volts = [10 * order + phase for order in range(1, 32) for phase in (1, 2, 3)]
    blocks = {0x0100: [0] * 172, 0x0500: volts, 0x0600: [500 + each for each in volts]}
    unit = Image(blocks, functions=(3,), max_registers=38 if model == "q15-96-b4w" else 124)
    for address, _, longs, _ in rows_of(model):
        unit.put(address, *high_first(*longs))
    return unit


async def polled(unit, model=None, **keys):
    found = served(await poll({7: unit}, "frer", options={"model": model} if model else {}, **keys))
    assert unit.refused == []
    assert [read for read in unit.asked if read[1] < 0x0500 and (read[1] % 2 or read[2] % 2)] == []
    return found


@pytest.mark.parametrize("model", MODELS)
async def test_each_model_serves_the_rows_that_are_ticked_for_it(model):
    assert await polled(meter(model), model) == readings_of(model)


async def test_without_a_model_even_a_b4w_serves_what_an_e2_has():
    assert await polled(meter("q15-96-b4w")) == readings_of("q15-96-e2")


async def test_rows_whose_ticks_are_in_doubt_are_served_unless_zero():
    unit = meter("c15-96-l").put(0x0158, *high_first(0, 0)).put(0x01A6, *high_first(9000, -800))
    assert only(await polled(unit, "c15-96-l"), "factor", "reactive_power_demand") == spread(
        phase_power_factor_ratio=(-0.941, None, None),
        reactive_power_demand_max_vars=9000,
        reactive_power_demand_vars=-800,
    )


@pytest.mark.parametrize(("word", "wanted"), [(132, 0), (0, None)])
async def test_a_reversed_or_unknown_phase_sequence(word, wanted):
    found = await polled(meter("q52").put(0x017E, 0, word), "q52", collect=["status"])
    assert found.get("rotation_correct") == wanted


async def test_a_multiplier_of_zero_gives_no_total():
    found = await polled(meter("q52-c3l").put(0x01A4, 0, 0), "q52-c3l", collect=["energy"])
    assert only(found, "_total").keys() == only(readings_of("cq15-96-ucl"), "watthours").keys()
    found = await polled(meter("mcu").put(0x011E, 0, 0), "mcu", collect=["power", "energy"])
    assert only(found, "_total", "frequency") == {"frequency_hertz": 49.987}
