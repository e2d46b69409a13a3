"""Meters whose own settings decide where a reading is, or what one count is worth."""

import pytest

from tests.meters.served import is_wrong_device, only, without
from tests.meters.sheet import Sheet, close_to

IMPORTED, EXPORTED = (f"active_energy_{way}_watthours_total" for way in ("imported", "exported"))
POWER, VOLTS, AMPERES = "active_power_watts", "phase_voltage_volts L1", "phase_current_amperes L1"


def shares(found, meter, *keys):
    """Each reading over what the sheet gives with its own settings."""
    return [key in found and round(found[key] / meter.expected[key], 6) for key in keys]


@pytest.mark.parametrize(
    ("settings", "wanted"),
    [
        ({0x101D: 1, 0x1019: 0}, [1 / 2, 1 / 40, 1 / 80, 100 / 80]),
        ({0x1019: 2}, [1, 1, 1, False]),
        ({0x1019: 7}, [1, 1, 1, False]),
        ({0x1009: 333}, [1, False, False, False]),
        ({0x1009: 333, 0x101D: 1, 0x1019: 0}, [1 / 2, 1 / 40, 1 / 80, 100 / 80]),
    ],
)
async def test_an_acuvims_modes(settings, wanted):
    meter = Sheet("accuenergy-acuvim2")
    meter.tables[3] |= settings
    assert shares(await meter.readings(), meter, VOLTS, AMPERES, POWER, IMPORTED) == wanted


@pytest.mark.parametrize(
    ("settings", "wanted"),
    [({2390: 0}, [10, 100, 1000, 1]), ({2305: 1000}, [10, 1, 1000, 1]), ({2304: 3}, [False, 1, 1, 1])],
)
async def test_a_satecs_resolution_and_wiring(settings, wanted):
    meter = Sheet("satec-pm130")
    meter.tables[3] |= settings
    assert shares(await meter.readings(), meter, VOLTS, AMPERES, POWER, IMPORTED) == wanted


@pytest.mark.parametrize(
    ("bits", "is_float"), [(0x01, lambda at: at < 14720), (0x10, lambda at: at >= 14720)]
)
async def test_a_satec_may_send_floats(bits, is_float):
    meter = Sheet("satec-pm130").put(246, bits)
    for address, _, *rest in map(str.split, meter["rows"].splitlines()):
        if is_float(int(address.strip("."))):
            meter.add(" ".join([address, "f32", *rest]))
    assert await meter.readings() == close_to(meter.expected)


async def test_an_em133_gives_no_energy_since_its_unit_is_not_known():
    meter = Sheet("satec-pm130").spell(0xB404, 8, "ME31\x003")
    assert await meter.readings() == close_to(without(meter.expected, "energy"))


async def test_a_shark_may_count_either_total_downwards():
    meter = Sheet("eig-shark100").add("1099 i32 -100 Wh-out\n1101 i32 100 Wh-in")
    assert await meter.readings() == close_to(meter.expected)


@pytest.mark.parametrize("newer_place", [[], [0] * 18], ids=["refused", "zeros"])
async def test_an_older_chint_keeps_its_totals_elsewhere(newer_place):
    meter = Sheet("chint-dtsu666").remove(0x101E, 0x102F).put(0x101E, *newer_place).put(0x401E, *[0] * 0x34)
    meter.add("0x401E f32 80000 Wh-in\n0x4028 f32 80000 Wh-out")
    meter.add("0x403C f32 80000 varh-in\n0x4046 f32 80000 varh-out")
    assert await meter.readings() == close_to(without(meter.expected, "phase_active_energy"))


async def test_a_chint_whose_ratio_is_unknown_serves_nothing_that_needs_it():
    found = await Sheet("chint-dtsu666").put(0x0006, 0).readings()
    assert without(found, "voltage", "factor", "frequency") == {}
    assert VOLTS in found


async def test_old_kdk_firmware_leaves_out_its_ct_ratio():
    meter = Sheet("inepro-pro380")
    found = await meter.readings(options={"firmware": "old-kdk"})
    assert shares(found, meter, VOLTS, AMPERES, POWER, IMPORTED) == [1, 40, 40, 1]


@pytest.mark.parametrize(
    ("holding", "options", "is_swapped"),
    [
        ({151: 2}, {}, True),
        ({}, {"counters": "swapped"}, True),
        ({151: 2}, {"counters": "swapped"}, False),
        ({422: 6, 426: 9}, {}, True),
    ],
)
async def test_the_direction_of_an_iskras_counters(holding, options, is_swapped):
    meter = Sheet("iskra-ie38")
    meter.tables[3] |= holding
    found = await meter.readings(options=options)
    assert (found[IMPORTED], found[EXPORTED]) == (123_456_000, 20_576_000)[:: -1 if is_swapped else 1]


async def test_a_wm3s_counters_have_exponents():
    meter = Sheet("iskra-ie38").spell(1, 8, "WM3-6").put(401, 2, 0xFFFF, 0, 0)
    meter.tables[3] = {151: 0, 421: 1, 422: 9, 431: 3, 432: 15, 441: 1, 442: 6, 451: 0, 452: 0}
    meter.put(406, 0, 12, 0, 345, 0, 6, 0, 7)
    assert only(await meter.readings(), "energy") == {
        IMPORTED: 1200,
        "apparent_energy_voltamperehours_total": 34.5,
        EXPORTED: 6,
    }


@pytest.mark.parametrize(
    "meter",
    [
        lambda: Sheet("acrel-adl400").put(0xF009, 0xA200),
        lambda: Sheet("ccs-wattnode").put(1706, 530),
        lambda: Sheet("eig-shark100").spell(0, 8, "E149 Shark 200"),
        lambda: Sheet("hager-ecr").spell(0x1000, 32, "Other"),
        lambda: Sheet("iskra-ie38").spell(1, 8, "MC750"),
        lambda: Sheet("orno-we514").put(0x0B, 0xA3),
        lambda: Sheet("saia-ale3").spell(6, 8, "ALE3B5FD00C3A00"),
    ],
)
async def test_a_meter_that_says_it_is_another_is_turned_away(meter):
    assert is_wrong_device(await meter().page())
