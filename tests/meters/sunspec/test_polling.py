"""SunSpec devices under the collector, as they change."""

import struct
from itertools import cycle

import pytest

from exporter.profiles.catalogue import Catalogue
from exporter.simulator.device import Device
from exporter.simulator.loads import Consumer, generation
from tests.meters.served import is_wrong_device, served
from tests.meters.sunspec.devices import chain, common, device, inverter, meter, model
from tests.support.images import Image, page_of, poll
from tests.support.polling import RecordedWire, polling, until

POWER, EXPORTED = "active_power_watts", "active_energy_exported_watthours_total"
METER = {"name": "m", "profile": "sunspec", "unit": 1}


def become(image, *models):
    image.blocks[40000] = chain(*models)


def watch(image, slow_interval="100ms", **keys):
    return polling(RecordedWire({1: image}), METER | keys, site_keys={"slow_interval": slow_interval})


def values(collector, name, **labels):
    return set(collector.served(name, **labels)) - {None}


async def test_further_models_are_circuits_with_their_own_makers_signs():
    name = "Ex+Im  {n} '\"\\"
    image = device(
        common("Acme  {x}'\n"), inverter(), common("WattNode", Opt=name), meter(), common(), meter(W=7)
    )
    page = await poll({1: image}, "sunspec")
    assert [served(page, circuit)[POWER] for circuit in (None, "1", "2")] == [-2500, -1200, 70]
    assert page.value("meter_circuit_info", circuit="1", name=name) == 1
    assert page.value("meter_info", firmware="1.0", serial="SN0042") == 1
    assert image.refused == []


async def test_an_empty_model_leaves_the_next_one_served():
    page = await poll({1: device(common(), model(202), model(701, W=5, W_SF=0))}, "sunspec")
    assert (page.value("meter_up"), served(page), served(page, "1")) == (1, {}, {POWER: -5})


async def test_a_device_without_the_marker_is_the_wrong_one():
    assert is_wrong_device(await poll({1: Image({40000: [1] * 200})}, "sunspec"))


async def test_the_simulated_inverter_presents_a_true_chain():
    solar = Device("solar", Catalogue()["sunspec"], 1, [Consumer(45_000, generation, 0.99)])
    found = served(await poll(solar.units, "sunspec"))
    assert len(found) == len(list(solar.profile.points)) + 1
    assert (found["inverter_state"], found[POWER] <= 0, found[EXPORTED] > 0) == (4, True, True)
    assert 220 < found["phase_voltage_volts L1"] < 240


async def test_a_poll_is_one_request_for_each_model_with_its_header():
    image = device(common(), inverter(), common(), meter(), common(), meter())
    async with watch(image, "1h") as collector:
        await collector.reaches(EXPORTED, 400, circuit="2")
        await collector.polls(3)
        image.asked.clear()
        await collector.polls(4)
    assert {address for _, address, _ in image.asked} - {40103} == {40070, 40190, 40365}


class Restless(Image):
    """Its scales move between any two requests, though its readings do not."""

    def __init__(self, states, **rules):
        super().__init__({}, **rules)
        self._states = cycle(states)

    def answer(self, pdu):
        become(self, common("SMA"), next(self._states))
        return super().answer(pdu)


@pytest.mark.parametrize(("model_id", "most"), [(203, 60), (203, 20), (701, 110), (701, 60)])
@pytest.mark.parametrize("is_given", [True, False], ids=["given", "learned"])
async def test_a_value_and_its_scale_come_from_one_reply(model_id, is_given, most, caplog):
    def state(scale):
        raw = 10**-scale
        if model_id == 701:
            return model(
                701, W=-30 * raw, W_SF=scale, VL3=23 * raw, V_SF=scale, TotWhInj=4 * raw, TotWh_SF=scale
            )
        return meter(W=30 * raw, W_SF=scale, PhVphC=23 * raw, V_SF=scale, TotWhExp=4 * raw, TotWh_SF=scale)

    image = Restless([state(0), state(-1), state(-2), state(-3), state(-1)], max_registers=most)
    async with watch(image, **{"max_registers": most} if is_given else {}) as collector:
        await collector.polls(15)
    expected = {POWER: {30}, "phase_voltage_volts": {23}, EXPORTED: {4}}
    if (model_id, most) == (701, 60):
        # Its scales are at its far end, where a short read cannot reach them.
        expected = {POWER: set(), EXPORTED: set()} | ({"phase_voltage_volts": {23}} if is_given else {})
        assert "no one read can bring them with their scales" in caplog.text
    assert {name: values(collector, name) for name in expected} == expected


async def test_what_is_not_implemented_tonight_is_there_at_dawn():
    image = device(common("SMA"), night := model(103, WH=7000, WH_SF=1))
    async with watch(image, "1h") as collector:
        await collector.reaches(EXPORTED, 70_000)
        assert (collector.value("up"), collector.value(POWER)) == (1, None)
        become(image, common("SMA"), inverter())
        await collector.reaches(POWER, -2500)
        become(image, common("SMA"), night)
        await collector.reaches(POWER, None)
    assert values(collector, "up") == {1}


@pytest.mark.parametrize("dark", [model(103), inverter(W=0, Hz=0, WH=0)], ids=["no values", "zeros"])
async def test_a_total_that_goes_dark_is_no_reset_and_the_inverter_is_up(dark):
    image = device(common(), inverter())
    async with watch(image) as collector:
        await collector.reaches(EXPORTED, 70_000)
        become(image, common(), dark)
        await collector.polls(12)
        assert (collector.value("up"), collector.value(EXPORTED)) == (1, None)
        become(image, common(), inverter(WH=70_001))
        await collector.reaches(EXPORTED, 70_001)
    assert values(collector, EXPORTED) == {70_000, 70_001}


async def test_an_inverter_that_refuses_reads_at_night_is_back_at_dawn():
    image = device(common("SMA"), inverter())
    async with watch(image, "1h") as collector:
        await collector.reaches(POWER, -2500)
        image.blocks.clear()
        await collector.reaches("up", 0)
        become(image, common("SMA"), inverter(W=10))
        await collector.reaches(POWER, -10)
        await collector.reaches(EXPORTED, 70_000)


@pytest.mark.parametrize("collect", ["all", "energy"])
async def test_a_change_from_integers_to_floats_is_seen_in_the_very_poll(collect):
    image = device(common(), inverter(), meter())
    async with watch(image, "1h", collect=collect) as collector:
        await collector.reaches(EXPORTED, 400, circuit="1")
        become(image, common(), model(113, W=2600, WH=70_001), model(213, W=1300, TotWhExp=401))
        await collector.reaches(EXPORTED, 401, circuit="1")
    assert values(collector, EXPORTED) == {70_000, 70_001, 400, 401}
    assert values(collector, POWER) == ({-2500, -2600, 1200, 1300} if collect == "all" else set())


async def test_a_circuit_that_moves_is_seen_in_the_very_poll():
    image = device(common(), inverter(), common(L=65), meter())
    async with watch(image, "1h") as collector:
        await collector.reaches(POWER, 1200, circuit="1")
        become(image, common(), inverter(), common(), meter(W=130))
        await collector.reaches(POWER, 1300, circuit="1")
    assert values(collector, POWER) == {-2500, 1200, 1300}


async def test_a_meter_that_is_added_and_removed():
    image = device(common(), inverter())
    async with watch(image) as collector:
        await collector.reaches(POWER, -2500)
        become(image, common(), inverter(), common(), meter())
        await collector.reaches(POWER, 1200, circuit="1")
        become(image, common(), inverter())
        await until(lambda: 'circuit="1"' not in page_of(collector).text)
        await collector.reaches(POWER, -2500)


async def test_another_makers_meter_in_its_place_gets_its_own_sign():
    image = device(common("Fronius"), meter())
    async with watch(image) as collector:
        await collector.reaches(POWER, 1200)
        become(image, common("SolarEdge"), meter())
        await collector.reaches(POWER, -1200)


async def test_a_word_order_that_changes_serves_nothing_wrong():
    def floats(swapped, watts):
        return common("KOSTAL"), model(113, swapped, W=watts, Hz=50.01, PhVphA=230.1)

    image = device(*floats(True, 100.1))
    async with watch(image, "1h") as collector:
        await collector.reaches(POWER, -100.1)
        become(image, *floats(False, 200.1))
        await collector.reaches(POWER, -200.1)
    assert values(collector, POWER) == {-100.1, -200.1}


async def test_a_device_that_is_silent_at_other_bases_is_found_after_an_outage():
    class Quiet(Image):
        def answer(self, pdu):
            return super().answer(pdu) if self.blocks and struct.unpack(">H", pdu[1:3])[0] < 1000 else b""

    async with watch(image := Quiet({})) as collector:
        await collector.reaches("up", 0)
        image.blocks[0] = chain(common(), inverter())
        await collector.reaches(POWER, -2500)


async def test_an_inverter_can_be_fed_through_its_own_grid_meter():
    keys = {"role": "generation", "parent": "m/1", "circuits": {"1": {"name": "Grid", "role": "grid"}}}
    page = await poll({1: device(common(), inverter(), common(), meter())}, "sunspec", **keys)
    positions = [sample.labels for sample in page.find("meter_position_info")]
    assert sorted(positions, key=lambda labels: labels["role"]) == [
        {"meter": "m", "role": "generation", "parent": "m/1"},
        {"meter": "m", "circuit": "1", "role": "grid"},
    ]
