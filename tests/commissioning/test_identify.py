import random
import struct
from dataclasses import replace

import pytest

from exporter.registers.timing import Timing
from exporter.simulator.loads import Consumer, OnPhases, steady
from tests.meters.sheet import NAMES, Sheet
from tests.support.cases import CASES, load_case
from tests.support.images import Image
from tests.support.polling import RecordedWire
from tests.support.scanning import HASTY, PROFILES, Answers, candidates, names, scan, simulated


def floats(values):
    """Words from address 0 to past an SDM630's last, with these floats among zeros."""
    data = b"".join(struct.pack(">f", values.get(address, 0)) for address in range(0, 0xD0, 2))
    return Image({0: struct.unpack(">208H", data)}, functions=(4,))


class Lenient:
    """A unit that refuses no read: what it lacks is 0."""

    def __init__(self, unit):
        self._unit = unit

    def answer(self, pdu):
        function, address, count = struct.unpack(">BHH", pdu)
        if (reply := self._unit.answer(pdu))[0] == function:
            return reply
        data = b"".join(self._word(function, at) for at in range(address, address + count))
        return bytes([function, len(data)]) + data

    def _word(self, function, address):
        for start, size in (address & ~1, 2), (address, 1):
            if (reply := self._unit.answer(struct.pack(">BHH", function, start, size)))[0] == function:
                return reply[2 + 2 * (address - start) :][:2]
        return bytes(2)


ONE_PHASE = {0x00: 230, 0x06: 10, 0x0C: 2070, 0x12: 2300, 0x1E: 0.9, 0x46: 50}


@pytest.mark.parametrize("name", [profile.name for profile in PROFILES])
async def test_every_built_in_profile_is_named(name):
    units = simulated(name)
    assert names(await scan(units, sorted(units))) == {1: name}


@pytest.mark.parametrize("name", sorted(CASES.keys() - {"frer-dc"}))
async def test_a_fixed_image_is_named_with_the_format_that_it_answers(name):
    case, units = load_case(name)
    found, meter = await scan(units, units), case["meter"]
    assert names(found) == {meter["unit"]: meter["profile"]}
    assert found.devices[0].options == {k: v for k, v in meter.get("options", {}).items() if k == "format"}


async def test_a_model_that_the_default_options_would_misread_is_only_suggested():
    _, units = load_case("frer-dc")
    found = await scan(units, units)
    assert (names(found), candidates(found, 7)) == ({7: None}, {"frer"})


@pytest.mark.parametrize(
    "answer",
    [
        lambda function, address, count: bytes(2 * count),
        lambda function, address, count: b"\xff" * 2 * count,
        lambda function, address, count: random.Random(address).randbytes(2 * count),
        lambda function, address, count: struct.pack(">f", 230) * (count // 2) + bytes(count % 2 * 2),
        lambda function, address, count: 2,
    ],
    ids=["zeros", "ones", "noise", "all-230", "refusals"],
)
async def test_a_stranger_is_unknown(answer):
    found = await scan({1: Answers(answer)}, [1])
    assert (names(found), candidates(found)) == ({1: None}, set())


async def test_two_profiles_that_fit_name_nothing():
    twin = replace(next(each for each in HASTY if each.name == "janitza-umg"), name="twin")
    found = await scan(simulated("janitza-umg"), [1], [*HASTY, twin])
    assert (names(found), candidates(found)) == ({1: None}, {"janitza-umg", "twin"})


async def test_a_single_phase_meter_may_answer_zeros_for_what_it_lacks():
    assert names(await scan({1: floats(ONE_PHASE)}, [1])) == {1: "eastron-sdm120"}


async def test_a_three_phase_meter_with_one_phase_loaded_is_no_single_phase_one():
    units = simulated("eastron-sdm630", load=OnPhases(Consumer(9000, steady), [0]))
    assert names(await scan(units, [1])) == {1: "eastron-sdm630"}


async def test_a_three_phase_meter_with_one_phase_live_cannot_be_told():
    found = await scan({1: floats(ONE_PHASE | {0x34: 2070, 0x38: 2300})}, [1])
    assert (names(found), candidates(found)) == ({1: None}, {"eastron-sdm120", "eastron-sdm630"})


@pytest.mark.parametrize(
    "fails",
    [lambda _, at, count: 2 if at == 0xC8 else None, lambda _, at, n: 4 if (at, n) == (0, 6) else None],
)
async def test_a_three_phase_meter_that_fails_a_read_is_no_single_phase_one(fails):
    assert names(await scan({1: Answers(fails, simulated("eastron-sdm630")[1])}, [1])) == {1: None}


@pytest.mark.parametrize("change", [{0x06: 0, 0x0C: 0, 0x12: 0}, {0x0C: 207}, {0x46: 500}])
async def test_readings_that_do_not_bear_each_other_out_name_nothing(change):
    assert names(await scan({1: floats(ONE_PHASE | change)}, [1])) == {1: None}


async def test_a_device_that_cannot_reach_its_meter_is_listed_with_the_reason():
    found = await scan({1: Answers(lambda *_: 9)}, [1])
    assert "cannot reach its meter" in found.unknown[1].doubt


@pytest.mark.parametrize("name", [profile.name for profile in PROFILES])
async def test_without_its_own_profile_a_meter_is_named_as_no_other(name):
    """Not even if it answers zeros for all that it lacks. Some pairs serve the same numbers."""
    twins = {"eastron-sdm230": "eastron-sdm120", "eastron-sdm72": "eastron-sdm630"}
    others = [each for each in HASTY if each.name != name]
    unit = simulated(name)[1]
    for meter in unit, Lenient(unit):
        assert names(await scan({1: meter}, [1], others))[1] in (None, twins.get(name))


@pytest.mark.parametrize("name", NAMES)
async def test_a_meter_that_answers_zeros_for_all_it_lacks_is_named(name):
    assert names(await scan({1: Lenient(simulated(name)[1])}, [1])) == {1: name}


@pytest.mark.parametrize("name", NAMES)
async def test_a_meter_without_a_load_is_not_misnamed(name):
    idle = simulated(name, load=OnPhases(Consumer(9000, steady), []))
    assert names(await scan(idle, [1]))[1] in (None, name, name.replace("sdm230", "sdm120"))


async def test_a_current_that_looks_like_a_model_code_names_no_gavazzi():
    meter = Sheet("eltako-dsz15").put(0x0A, 0, 341).put(0x10, 0, 546).put(0x34, 0, 30_660)
    assert names(await scan({1: meter}, [1])) == {1: "eltako-dsz15"}


async def test_a_three_phase_meter_with_an_unlisted_code_is_no_single_phase_one():
    meter = Sheet("eastron-sdm630").put(0xFC02, 0x11, function=3)
    assert names(await scan({1: meter}, [1])) == {1: "eastron-sdm630"}


@pytest.mark.parametrize(("name", "most"), [("frer", 10), ("eastron-sdm630", 16), ("janitza-umg", 60)])
async def test_a_meter_is_asked_little_and_least_if_it_needs_pauses(name, most):
    meter = Answers(lambda *_: None, simulated(name)[1])
    hurried = [replace(each, timing=Timing(unit_gap=each.timing.unit_gap / 1000)) for each in PROFILES]
    assert names(await scan(RecordedWire({1: meter}, "rtu-gateway"), [1], hurried)) == {1: name}
    assert len(meter.asked) <= most
