import pytest

from exporter.profiles.catalogue import Catalogue
from tests.meters.served import is_wrong_device, only, without
from tests.meters.sheet import Sheet, close_to
from tests.meters.tables import info

MODELS = ["eastron-sdm630", "eastron-sdm120", "eastron-sdm230", "eastron-sdm72"]


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("holding", [{}, {0: 0}, dict.fromkeys(range(0xFC00, 0xFC03), 0)])
async def test_readings_come_in_even_reads_and_need_no_serial_number_or_code(name, holding):
    meter = Sheet(name)
    meter.tables[3] = holding
    assert await meter.readings() == close_to(meter.expected)
    assert all(address % 2 == count % 2 == 0 for function, address, count in meter.asked if function == 4)


async def test_a_serial_number_of_0_is_none():
    assert info(await Sheet("eastron-sdm630").put(0xFC00, 0, 0, function=3).page()) == {}


def test_each_gets_its_pause():
    assert {Catalogue()[name].timing.unit_gap for name in MODELS} == {0.1}
    assert Catalogue()["eastron-sdm120"].timing.switch_gap == 0.2


@pytest.mark.parametrize("profile", ["eastron-sdm120", "eastron-sdm230", "eastron-sdm72"])
async def test_an_sdm630_is_turned_away_by_the_others(profile):
    assert is_wrong_device(await Sheet("eastron-sdm630").page(profile))


async def test_an_sdm72_is_still_served_as_an_sdm630():
    meter = Sheet("eastron-sdm72")
    assert await meter.readings("eastron-sdm630") == close_to(meter.expected)


async def test_the_first_sdm72_has_only_power_and_energy():
    meter = Sheet("eastron-sdm72").put(0xFC02, 0x84, function=3)
    wanted = without(only(meter.expected, "active_power_watts", "active_energy"), "phase")
    assert await meter.readings() == close_to(wanted)


async def test_an_sdm230_without_tariffs_may_refuse_them_or_give_zeros():
    for meter in (
        Sheet("eastron-sdm230").remove(0x1314, 0x131F),
        Sheet("eastron-sdm230").put(0x1314, *[0] * 12),
    ):
        assert await meter.readings() == close_to(without(meter.expected, "tariff"))
