import time

from exporter.collector.collector import Collector
from exporter.simulator.building import building
from exporter.simulator.wire import Wire
from exporter.web.status.overview import Filter, Overview
from exporter.web.status.trends import Trends
from tests.support.images import Image, site
from tests.support.polling import RecordedWire, meter, polling, until


async def shops_without_their_last_circuit():
    shops = next(device for device in building()["risers"] if device.name == "shops")
    circuits = {"2": {"name": "Bakery", "labels": {"tenant": "crumbs"}}}
    meters = [{"name": "m", "profile": shops.profile.name, "unit": shops.unit, "circuits": circuits}]
    collector = Collector()
    async with Wire(
        {at: unit for at, unit in shops.units.items() if at != shops.unit + 2}
    ).on_tcp() as address:
        await collector.poll_once(site({"name": "b", "tcp": address, "retries": 0, "meters": meters}))
    return collector


async def rows(collector, **wanted):
    overview = await Overview(Filter(**wanted)).gather(collector, Trends(collector))
    return [row for section in overview.sections.values() for row in section.rows]


async def test_a_silent_circuit_a_withheld_counter_and_a_late_meter_are_told_apart():
    collector = await shops_without_their_last_circuit()
    [silent] = await rows(collector, only_problems=True)
    assert (silent.name, silent.state.word, silent.power, silent.age) == ("Circuit 3", "down", "", "")
    # One poll is too few for the counter guard.
    [bakery] = await rows(collector, text="crumbs")
    assert (bakery.name, bakery.state.word, bakery.energy) == ("Bakery", "up", "withheld")
    collector.meters[0].report.last_success.show(time.time() - 7200)
    late, _ = await rows(collector, only_problems=True)
    assert (late.name, late.state.word, late.age) == ("m", "late", "2 h ago")


async def test_a_total_that_stays_withheld_is_a_problem_with_its_cure():
    async def problems():
        return (await Overview(Filter()).gather(collector, Trends(collector))).problems

    image = Image({300: [0, 60_000]})
    async with polling(RecordedWire({1: image}), meter(1, "counter")) as collector:
        await collector.reaches("active_energy_imported_watthours_total", 60_000)
        assert await problems() == []
        image.put(300, 0, 9000)
        await until(collector.meters[0].report.long_withheld)
        [problem], [row] = await problems(), await rows(collector, only_problems=True)
    assert (problem.name, problem.state.word, row.energy) == ("m1", "withheld", "withheld")
    for text in problem.state.problem, *row.withheld:
        assert "meter_active_energy_imported_watthours_total. It fell" in text
        assert "reload the site" in text
    assert len(row.withheld) == 1
