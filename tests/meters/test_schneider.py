import pytest

from tests.meters.served import is_wrong_device, only, without
from tests.meters.sheet import Sheet, close_to
from tests.meters.tables import info, words


@pytest.mark.parametrize("name", ["schneider-iem3000", "schneider-pm5000"])
@pytest.mark.parametrize(
    ("raw", "power_factor"),
    [
        ("3F8C CCCD", 0.9),  # 1.1
        ("BFA0 0000", -0.75),  # -1.25
        ("BF00 0000", -0.5),
        ("3F80 0000", 1),
        ("4040 0000", None),  # 3
        ("FFC0 0000", None),  # NaN
    ],
)
async def test_the_power_factor_is_folded_back(name, raw, power_factor):
    page = await Sheet(name).put(3083, *words(raw)).page()
    assert (page.value("meter_up"), page.value("meter_power_factor_ratio")) == (1, power_factor)


async def test_an_iem3000_is_served_without_its_name():
    meter = Sheet("schneider-iem3000").remove(29, 130)
    assert (await meter.readings(), info(await meter.page())) == (close_to(meter.expected), {})


async def test_an_iem3000s_filler_is_absent_and_is_no_fault():
    meter = Sheet("schneider-iem3000").put(3219, *[0xFFC0, 0] * 4).put(4190, 0xFFC0)
    assert await meter.readings() == close_to(without(meter.expected, "reactive_energy", "active_tariff"))
    assert not any(each.value for each in (await meter.page()).samples if "withheld" in each.name)


async def test_an_iem3150_has_fewer_readings():
    meter = Sheet("schneider-iem3000").spell(49, 20, "iEM3150")
    lacks = "reactive", "apparent", "exported", "tariff"
    assert await meter.readings() == close_to(without(meter.expected, *lacks))


async def test_a_pm3200_has_energy_by_phase_but_no_demand():
    meter = Sheet("schneider-pm5000").spell(49, 20, "PM3255").add("3517,3521,3525 i64 1 Wh-in-by-phase")
    assert await meter.readings() == close_to(without(meter.expected, "demand", "thd"))


async def test_meters_that_count_watts_and_those_that_count_kilowatts_are_kept_apart():
    assert is_wrong_device(await Sheet("schneider-powertag").page("schneider-pm5000"))
    assert is_wrong_device(await Sheet("schneider-pm5000").page("schneider-powertag"))
    for name in "schneider-pm5000", "schneider-iem3000":
        assert is_wrong_device(await Sheet(name).spell(49, 20, "PM8240").page())


@pytest.mark.parametrize("other_place", [[], [0x8000, 0, 0, 0], [0, 0, 0, 0]])
async def test_a_large_powertag_keeps_its_totals_elsewhere(other_place):
    meter = Sheet("schneider-powertag").remove(0x1394, 0x1500).put(0x1394, *other_place)
    meter.add("0x0C87 i64 1 Wh-in\n0x0C8B i64 1 Wh-out")
    assert only(await meter.readings(), "energy") == {
        "active_energy_imported_watthours_total": 123_456_000,
        "active_energy_exported_watthours_total": 20_576_000,
    }
