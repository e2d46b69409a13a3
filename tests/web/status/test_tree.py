import time
from contextlib import AsyncExitStack, asynccontextmanager

import pytest

from exporter.collector.collector import Collector
from exporter.simulator.building import building, on_one_line
from exporter.simulator.wire import Wire
from exporter.web.status.context import Shard
from exporter.web.status.tree import Tree
from exporter.web.status.trends import Trends
from tests.support.building import places
from tests.support.images import Image, site

NOON = 1_800_014_400.0
PROFILE = "points: [{address: 0, type: i16, metric: active_power_watts}]\n"


async def branches(collector, page=1, shared_parents=()):
    tree = await Tree(page, shared_parents).gather(collector, Trends(collector))
    return {branch.key: branch for branch in tree.branches}


@pytest.fixture(scope="module")
def devices():
    return on_one_line(building())["building"]


async def polled_building(devices, silent=()):
    units = {at: unit for device in devices for at, unit in device.units.items() if at not in silent}
    meters = [
        {"name": each.name, "profile": each.profile.name, "unit": each.unit, "options": each.options}
        | each.site_keys
        for each in devices
    ]
    collector = Collector()
    async with Wire(units).on_tcp() as address:
        await collector.poll_once(site({"name": "b", "tcp": address, "retries": 0, "meters": meters}))
    return collector


async def test_the_demos_remainders_are_the_simulators(devices, monkeypatch):
    monkeypatch.setattr("exporter.simulator.unit.time", lambda: NOON)
    tree = await branches(await polled_building(devices))
    assert {key: branch.depth for key, branch in tree.items()} == dict.fromkeys(places(), 1) | {
        "incomer": 0,
        "floors/3.1": 2,
    }
    assert list(tree).index("floors/3.1") == list(tree).index("floors/2") + 1
    assert [key for key, branch in tree.items() if branch.unmetered] == ["incomer", "floors/2"]
    for key in "incomer", "floors/2":
        children = [place for place in places().values() if place.parent == key]
        rest = places()[key].circuit.power(NOON) - sum(child.circuit.power(NOON) for child in children)
        shown, note = tree[key].unmetered
        assert (float(shown.removesuffix(" kW")), note) == (pytest.approx(rest.real / 1000, abs=0.2), "")


@pytest.mark.parametrize(
    ("unit", "notes"),
    [
        (2, {"incomer": "chiller is down"}),
        (1, {"incomer": "incomer is down"}),
        (20, {"incomer": "shops is down"}),
        (13, {"incomer": "floors/3 is down", "floors/2": "floors/3.1 has not answered yet"}),
    ],
)
async def test_there_is_no_remainder_while_a_part_of_it_is_silent(devices, unit, notes):
    tree = await branches(await polled_building(devices, silent=[unit]))
    unknown = {
        key: each.unmetered.note for key, each in tree.items() if each.unmetered and not each.unmetered.power
    }
    assert unknown == {key: f"Not known, as {note}" for key, note in notes.items()}


@asynccontextmanager
async def small_site(folder, *meters):
    """Each meter is (name, parent, watts), on a bus of its own."""
    (folder / "watts.yaml").write_text(PROFILE)
    async with AsyncExitStack() as stack:
        buses = []
        for name, parent, watts in meters:
            address = await stack.enter_async_context(Wire({1: Image({0: [watts & 0xFFFF]})}).on_tcp())
            meter = {"name": name, "profile": "watts", "unit": 1} | ({"parent": parent} if parent else {})
            buses.append({"name": name, "tcp": address, "meters": [meter]})
        yield site(*buses, profile_dirs=[str(folder)])


async def polled(part):
    await (collector := Collector()).poll_once(part)
    return collector


async def test_a_generator_adds_to_the_remainder_and_a_late_child_takes_it_away(tmp_path):
    async with small_site(tmp_path, ("top", "", 100), ("pv", "top", -900), ("oven", "top", 700)) as whole:
        collector = await polled(whole)
    assert (await branches(collector))["top"].unmetered == ("300 W", "")
    collector.meters[2].report.last_success.show(time.time() - 3600)
    assert (await branches(collector))["top"].unmetered == ("", "Not known, as oven is late")


async def test_children_that_draw_more_than_their_parent_are_pointed_out(tmp_path):
    async with small_site(tmp_path, ("top", "", 100), ("oven", "top", 700)) as whole:
        shown, note = (await branches(await polled(whole)))["top"].unmetered
    assert (shown, "draw more than it supplies" in note) == ("-600 W", True)


async def test_no_shard_shows_a_remainder_that_needs_another(tmp_path):
    children = [(f"m{number}", "top", 10) for number in range(6)]
    async with small_site(tmp_path, ("top", "", 100), *children) as whole:
        shards = [Shard.of(whole, index, 2) for index in range(2)]
        trees = [await branches(await polled(each), shared_parents=each.shared_parents) for each in shards]
    with_parent, without = sorted(trees, key=lambda tree: not tree["top"].row)
    assert len(with_parent) > 1 < len(without)
    assert with_parent["top"].unmetered == ("", "Not known, as another shard polls some of its children")
    assert (without["top"].row, without["top"].unmetered) == (None, None)


async def test_a_long_chain_comes_in_pages():
    meters = [
        {"name": f"m{at}", "profile": "frer", "unit": at % 200 + 1} | ({"parent": f"m{at - 1}"} if at else {})
        for at in range(1200)
    ]
    buses = [
        {"name": f"b{at}", "serial": f"/nonexistent/{at}", "meters": meters[at : at + 200]}
        for at in range(0, 1200, 200)
    ]
    assert list(await branches(await polled(site(*buses)), page=99)) == [f"m{at}" for at in range(1100, 1200)]
