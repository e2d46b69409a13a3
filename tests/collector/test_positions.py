from tests.support.cases import load_case
from tests.support.images import Image, page_of, poll
from tests.support.polling import PROFILES, RecordedWire, Whole, meter, polling, twin


def positions(collector):
    samples = page_of(collector).find("meter_position_info")
    return {
        (s.labels["meter"], s.labels.get("circuit")): (s.labels["role"], s.labels.get("parent"))
        for s in samples
    }


async def test_whatever_measures_energy_has_a_position_also_while_it_is_down():
    meters = meter(1, "whole", role="grid"), meter(2, "whole", parent="m1"), meter(3, parent="m1")
    async with polling(RecordedWire({1: Whole(), 3: twin()}), *meters) as collector:
        await collector.reaches("up", 0, meter="m2")
        assert positions(collector) == {("m1", None): ("grid", None), ("m2", None): ("load", "m1")}


async def test_circuits_are_placed_as_written_until_the_device_says_which_it_has():
    _, units = load_case("nd-multicube-modular")
    circuits = {"2": {"parent": "m14/01"}, "2.3": {"role": "generation"}, "9": {}}
    wire = RecordedWire({})
    async with polling(wire, meter(14, "nd-multicube-modular", circuits=circuits)) as collector:
        await collector.reaches("up", 0)
        assert positions(collector) == {("m14", "2.3"): ("generation", "m14/1"), ("m14", "9"): ("load", None)}
        wire.units.update(units)
        await collector.reaches("circuit_up", 1, circuit="2.3")
        wire.units.clear()
        await collector.reaches("up", 0)
        assert positions(collector) == {
            ("m14", "1"): ("load", None),
            ("m14", "3"): ("load", None),
            ("m14", "2.1"): ("load", "m14/1"),
            ("m14", "2.2"): ("load", "m14/1"),
            ("m14", "2.3"): ("generation", "m14/1"),
        }


async def test_a_users_own_role_parent_and_input_stay_on_their_series(tmp_path):
    labels = {"role": "hvac", "parent": "campus", "input": "a"}
    page = await poll({1: Whole()}, "whole", {"profile_dirs": [str(PROFILES)], "labels": labels})
    assert page.value("meter_active_power_watts", **labels) == 1500
    (position,) = page.find("meter_position_info")
    assert position.labels == {
        "meter": "m",
        "role": "load",
        "site_role": "hvac",
        "site_parent": "campus",
        "input": "a",
    }

    (tmp_path / "own.yaml").write_text("points: [{address: 0, metric: pulses_total, each: {input: 1}}]")
    page = await poll({1: Image({0: [5]})}, "own", {"profile_dirs": [str(tmp_path)], "labels": labels})
    assert page.value("meter_pulses_total", input="1", site_input="a", role="hvac") == 5
