import pytest

from tests.meters.served import is_wrong_device, without
from tests.meters.sheet import Sheet, close_to

MODELS = ["gavazzi-em340", "gavazzi-em540", "gavazzi-em24", "gavazzi-em111"]


@pytest.mark.parametrize(
    ("name", "overflow"),
    [("gavazzi-em340", [0xFFFF, 0x7FFF]), ("gavazzi-em540", [0xFFFF, 0x7FFF]), ("gavazzi-em24", [1, 0x7FFF])],
)
async def test_an_overflow_is_absent(name, overflow):
    meter = Sheet(name).put(0x28, *overflow)
    assert meter.expected.keys() - (await meter.readings()).keys() == {"active_power_watts"}


async def test_a_meter_with_a_lower_limit_is_read_in_smaller_pieces():
    meter = Sheet("gavazzi-em340")
    meter.limit = 11
    assert await meter.readings() == close_to(meter.expected)


@pytest.mark.parametrize(("name", "profile"), [(a, b) for a in MODELS for b in MODELS if a != b])
async def test_each_is_turned_away_by_the_others(name, profile):
    meter = Sheet(name)
    if (name, profile) == ("gavazzi-em540", "gavazzi-em340"):
        assert await meter.readings(profile) == close_to(meter.expected)
    else:
        assert is_wrong_device(await meter.page(profile))


@pytest.mark.parametrize("alone", [{0x0B: 341}, {}], ids=["an EM340", "a gateway that answers from a copy"])
async def test_only_an_et_has_distortion_and_exported_energy_by_phase(alone):
    meter = Sheet("gavazzi-em340")
    meter.alone = alone
    assert await meter.readings() == close_to(without(meter.expected, "thd", "phase_active_energy_exported"))
