import pytest

from tests.meters.served import is_wrong_device, without
from tests.meters.sheet import Sheet, close_to
from tests.meters.tables import words
from tests.support.scanning import names, scan


def b2x(type_name):
    return Sheet("abb-b2x").spell(0x8960, 6, type_name)


async def test_the_largest_value_of_each_type_is_absent():
    meter = Sheet("abb-b2x")
    largest = {0x5004: "FFFF " * 4, 0x5B06: "FFFF " * 6, 0x5B1C: "7FFF FFFF", 0x5B2C: "FFFF", 0x5B3A: "7FFF"}
    for address, text in largest.items():
        meter.put(address, *words(text))
    assert meter.expected.keys() - (await meter.readings()).keys() == {
        "active_energy_exported_watthours_total",
        *(f"line_voltage_volts {line}" for line in ("L1-L2", "L2-L3", "L3-L1")),
        "reactive_power_vars",
        "frequency_hertz",
        "power_factor_ratio",
    }


@pytest.mark.parametrize("type_name", ["B23 312-100", "A43 212-100", "A44 552-100", "", " " * 12])
async def test_a_listed_or_blank_type_is_served(type_name):
    meter = b2x(type_name)
    assert await meter.readings() == close_to(meter.expected)


async def test_a_b21_has_one_phase():
    meter = b2x("B21 112-100")
    others = "L2", "L3", "neutral", "phase_active_energy", "phase_reactive_energy"
    assert await meter.readings() == close_to(without(meter.expected, *others))


async def test_a_device_that_names_another_type_is_turned_away():
    assert is_wrong_device(await b2x("X99").page())
    assert is_wrong_device(await b2x("B23 312-100").page("abb-m4m"))


async def test_a_device_that_refuses_its_type_is_served_if_named_but_scan_does_not_name_it():
    meter = Sheet("abb-b2x").remove(0x8900, 0x8965)
    assert await meter.readings() == close_to(meter.expected)
    assert names(await scan({1: meter}, [1])) == {1: None}
