"""Devices with sub-meters, over time."""

import itertools

from exporter.simulator.faults import HARMFUL
from tests.support.cases import load_case
from tests.support.images import page_of
from tests.support.polling import RecordedWire, meter, polling, twin, until

MODULAR = meter(14, "nd-multicube-modular", collect=["power"])


def circuits(collector, name="circuit_up"):
    return {sample.labels["circuit"]: sample.value for sample in page_of(collector).find(f"meter_{name}")}


async def test_sub_meters_that_are_added_removed_or_split_are_followed():
    _, units = load_case("nd-multicube-modular")
    units[14].put(7704, 1)
    wire = RecordedWire(units)
    async with polling(wire, MODULAR, timeout="5s") as collector:
        await until(lambda: circuits(collector) == {"1": 1})
        assert wire.requests_to(16) == 0
        units[14].put(7704, 2)
        await until(lambda: circuits(collector) == {"1": 1, "2.1": 1, "2.2": 1, "2.3": 1})
        units[16].put(3585, 0).put(7733, 1, 2, 2, 4, 4)
        await until(lambda: circuits(collector, "active_power_watts").keys() == {"1", "2"})
        assert circuits(collector, "circuit_info").keys() == {"1", "2"}
        units[14].put(7704, 1)
        await until(lambda: circuits(collector, "active_power_watts").keys() == {"1"})
        assert circuits(collector) == {"1": 1}
    assert None not in collector.served("active_power_watts", circuit="1")


async def test_a_main_unit_that_refuses_a_setting_still_has_its_circuits_read():
    _, units = load_case("emon-multimon-long")
    del units[13].blocks[56928]
    async with polling(RecordedWire(units), meter(13, "emon-multimon", collect="power")) as collector:
        await until(lambda: circuits(collector, "active_power_watts").keys() == {"1", "2", "3"})
    assert 0 not in collector.served("up")


async def test_a_newly_wired_phase_appears():
    _, units = load_case("emon-multimon-long")
    async with polling(RecordedWire(units), meter(13, "emon-multimon", collect="power")) as collector:
        await collector.reaches("circuit_up", 1, circuit="2")
        assert collector.value("phase_current_amperes", circuit="2", phase="L1") is None
        units[13].put(46933, 9)
        await until(lambda: collector.value("phase_current_amperes", circuit="2", phase="L1") is not None)


async def test_a_silent_sub_meter_is_down_alone_and_comes_back():
    _, units = load_case("nd-multicube-modular")
    wire = RecordedWire(units)
    async with polling(wire, MODULAR | {"collect": "all"}, retries=2) as collector:
        await until(lambda: collector.value("active_power_demand_min_watts", circuit="1") is not None)
        del wire.units[15]
        await collector.reaches("circuit_up", 0, circuit="1")
        left = {sample.name for sample in page_of(collector).samples if sample.labels.get("circuit") == "1"}
        assert left == {
            "meter_circuit_up",
            "meter_circuit_info",
            "meter_exporter_fault",
            "meter_position_info",
        }
        wire.log.clear()
        await collector.polls(10)
        assert wire.requests_to(15) < wire.requests_to(17) / 2
        wire.units[15] = units[15]
        await until(lambda: collector.value("active_power_demand_min_watts", circuit="1") is not None)
    assert collector.served("up") == [1]
    assert None not in collector.served("active_power_watts", circuit="3")


async def test_each_request_of_a_sub_meter_has_its_own_retry():
    _, units = load_case("emon-multimon-long")
    wire, requests = RecordedWire(units), itertools.count()
    wire.choose = lambda exchange: (
        HARMFUL["silence"] if exchange.unit == 15 and next(requests) % 4 == 0 else None
    )
    async with polling(wire, meter(13, "emon-multimon", collect="power"), retries=2) as collector:
        await collector.polls(2)
    assert collector.served("circuit_up", circuit="3") == [1]


async def test_slow_groups_get_round_on_a_bus_that_is_always_late():
    _, units = load_case("emon-multimon-long")
    entry = meter(13, "emon-multimon", interval="1ms", slow_interval="10ms")
    async with polling(RecordedWire(units), entry, gap="1ms", timeout="5s") as collector:
        await until(lambda: len(circuits(collector, "active_power_demand_max_watts")) == 3)
        assert collector.value("exporter_polls_total") < 15


async def test_a_dead_device_is_not_asked_sub_meter_by_sub_meter():
    _, units = load_case("nd-multicube-modular")
    units[14].put(7704, 8)
    wire = RecordedWire(units | dict.fromkeys(range(18, 23), units[15]))
    async with polling(wire, MODULAR) as collector:
        await collector.reaches("up", 1)
        wire.units.clear()
        wire.log.clear()
        await collector.reaches("up", 0)
        assert set(circuits(collector).values()) == {0}
        assert circuits(collector, "active_power_watts") == {}
    assert len({unit for unit, *_ in wire.log}) <= 3


async def test_a_sub_meter_on_the_unit_of_another_meter_is_an_error(caplog):
    _, units = load_case("nd-multicube-modular")
    units[17] = twin()
    async with polling(RecordedWire(units), MODULAR, meter(17)) as collector:
        await collector.reaches("exporter_fault", 1, circuit="3", reason="overlap")
        await collector.polls(6)
    assert "unit 17 is also that of meter 'm17'" in caplog.text
    assert not units[17].refused


async def test_a_sub_meter_that_is_listed_as_a_device_of_its_own_serves_nothing():
    _, units = load_case("emon-multimon-long")
    meters = [meter(unit, "emon-multimon", collect="power") for unit in (13, 14)]
    async with polling(RecordedWire(units), *meters) as collector:
        await collector.reaches("exporter_fault", 1, meter="m14", reason="overlap")
        assert page_of(collector).find("meter_active_power_watts", meter="m14") == []


async def test_names_and_labels_from_the_site_file_win():
    _, units = load_case("nd-multicube-modular")
    named = {
        "1": {"name": 'Café "A"\n'},
        "2": {"labels": {"floor": "01"}},
        "2.2": {"labels": {"tenant": "x"}},
    }
    async with polling(RecordedWire(units), MODULAR | {"circuits": named}) as collector:
        await collector.reaches("circuit_info", 1, circuit="1", name='Café "A"\n')
        await collector.reaches("circuit_up", 1, circuit="2.2", floor="01", tenant="x")


async def test_bad_bytes_in_a_stored_name_stay_valid_label_text():
    _, units = load_case("nd-multicube-modular")
    units[15].put(7170, 0x22FE, 0x0A5C, 0x7D41, 0)
    async with polling(RecordedWire(units), MODULAR) as collector:
        await collector.reaches("circuit_info", 1, circuit="1", name='"\ufffd\n\\}A')
