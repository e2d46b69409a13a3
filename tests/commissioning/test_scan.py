from itertools import pairwise

import pytest

from exporter.commissioning.advice import what_to_check
from exporter.profiles.loader import load_profile
from exporter.simulator.faults import harmful
from tests.support.cases import load_case
from tests.support.polling import RecordedWire
from tests.support.scanning import HASTY, PROFILES, Answers, names, scan, simulated


def sources():
    """Devices with sub-meters. In the images of the last kind, each sub-meter answers as the whole device."""
    for name in "nd-multicube-modular", "emon-multimon":
        yield pytest.param(lambda name=name: simulated(name, 5), name, id=f"simulated {name}")
    for case, name in ("nd-multicube-modular",) * 2, ("emon-multimon-long", "emon-multimon"):
        yield pytest.param(lambda case=case: load_case(case)[1], name, id=f"image {case}")


@pytest.mark.parametrize("skipped", [0, 1, 2])
@pytest.mark.parametrize(("make", "name"), list(sources()))
async def test_sub_meters_are_folded_wherever_the_range_starts(make, name, skipped):
    units = make()
    units[min(units) - 1] = Answers(lambda *_: 11)
    own = sorted(units)[1:]
    found = await scan(units, own[skipped:])
    assert (names(found), found.devices[0].units) == ({own[0]: name}, set(own))


async def test_a_range_that_holds_the_whole_device_is_not_left():
    wire = RecordedWire(load_case("emon-multimon-long")[1])
    await scan(wire, [13, 14, 15])
    assert {unit for unit, *_ in wire.log} <= {13, 14, 15}


async def test_a_base_that_missed_its_first_request_does_not_shift_the_circuits():
    units = load_case("emon-multimon-long")[1]
    units[13] = Answers(lambda _, address, count: 11 if address == 0 else None, units[13])
    units[12] = Answers(lambda *_: 11)
    assert names(await scan(units, [13, 14, 15])) == {13: "emon-multimon"}


async def test_two_devices_side_by_side_stay_two():
    units = simulated("emon-multimon", 1) | simulated("emon-multimon", 4)
    assert names(await scan(units, range(1, 7))) == {1: "emon-multimon", 4: "emon-multimon"}


async def test_a_sub_meter_without_its_main_unit_is_unknown():
    units = simulated("nd-multicube-modular") | {1: Answers(lambda *_: 11)}
    found = await scan(units, [1, 2])
    assert names(found) == {2: None}
    assert "sub-meter of nd-multicube-modular" in found.unknown[2].doubt


async def test_no_profiles_secret_is_read_on_any_unit():
    text = "table: input\npoints: [{address: 7706, metric: phase_voltage_volts, each: phase}]"
    unit = Answers(lambda function, address, count: b"\x01" * 2 * count)

    async def asked(profiles):
        unit.asked.clear()
        await scan({1: unit}, [1], [*profiles, load_profile("own", text, "own.yaml")])
        return {at for _, address, count in unit.asked for at in range(address, address + count)}

    assert 7707 in await asked([])
    assert not await asked(HASTY) & {7707, 7708, *range(46704, 46716), *range(46784, 46880)}


async def test_the_longest_silences_are_kept_with_a_stranger():
    wire = RecordedWire(load_case("frer-dc")[1] | {8: Answers(lambda *_: 11)})
    await scan(
        wire, [7, 8], [each for each in PROFILES if each.name in ("frer", "eastron-sdm120", "abb-b2x")]
    )
    gaps = [(before[0] == after[0], after[1] - before[2]) for before, after in pairwise(wire.log)]
    assert min(gap for is_same_unit, gap in gaps if is_same_unit) >= 0.15
    assert min(gap for is_same_unit, gap in gaps if not is_same_unit) >= 0.2


async def test_a_meter_that_ignores_the_unit_is_listed_once():
    found = await scan(dict.fromkeys(range(256), simulated("siemens-pac")[1]), range(1, 33))
    assert (names(found), found.devices[0].answers_every_unit) == ({1: "siemens-pac"}, True)


async def test_two_meters_with_one_reading_stay_two():
    units = dict.fromkeys([1, 2], simulated("siemens-pac")[1]) | {247: Answers(lambda *_: 11)}
    assert names(await scan(units, [1, 2])) == {1: "siemens-pac", 2: "siemens-pac"}


async def test_a_gateway_that_answers_for_silent_units_finds_nothing():
    found = await scan({1: Answers(lambda *_: 11), 2: Answers(lambda *_: 10)}, [1, 2])
    advice = " ".join(what_to_check(found, has_searched=False))
    assert (names(found), "routing" in advice, "--framing" in advice) == ({}, True, False)


async def test_damaged_replies_are_no_device_but_a_hint():
    wire = RecordedWire(simulated("frer"), "rtu-serial")
    wire.choose = lambda _: harmful("rtu")["other_unit"]
    found = await scan(wire, [1], retries=0)
    assert (names(found), what_to_check(found, has_searched=False)[0][:10]) == ({}, "Bytes came")
