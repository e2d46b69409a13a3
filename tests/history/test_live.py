"""The recipe of docs/history.md, on a real Prometheus whose live samples lag the meter."""

import asyncio
import json
import re
import shlex
import subprocess
import time
from array import array
from contextlib import asynccontextmanager
from datetime import UTC, datetime

import pytest

from exporter.history.download import LoggedSeries
from exporter.history.live import LiveSeries
from exporter.history.session import LogError
from exporter.meters.multimon.simulated_files import FileServer
from exporter.meters.multimon.transfer import words_of
from exporter.profiles.vocabulary import READINGS
from exporter.prometheus.client import Prometheus
from exporter.prometheus.connection import Connection
from exporter.simulator.wire import Wire
from tests.support.exporter import run
from tests.support.images import site
from tests.support.logs import IMPORTED, bus_of, data_file, multimon
from tests.support.programs import ROOT, free_port, need, wait_for
from tests.support.prometheus import serving, store

HOUR, LAG = 3600, 5
START = (int(time.time()) // HOUR - 30) * HOUR
TARGET = {"job": "meters", "instance": "exporter:10502"}


def total(moment):
    """What `data_file` holds: 10 MWh at the start, and 4 kW from then on."""
    return 10_000_000 + (moment - START) * 4000 // HOUR


def scraped(first_hour, last_hour):
    """A scrape 2 s after each minute, of a poll 5 s before that."""
    moments = range(START + first_hour * HOUR + 2, START + last_hour * HOUR + 3, 60)
    return [(moment, total(moment - LAG)) for moment in moments]


@asynccontextmanager
async def meter_with_a_log(folder):
    start = datetime.fromtimestamp(START, UTC).replace(tzinfo=None).isoformat()
    quarters = data_file(range(4 * 30), start=start)

    def record(number):
        """The last is of this very second, and so lies among what Prometheus holds in memory."""
        words = quarters.record(number)
        return [*words_of(int(time.time())), *words[2:]] if number == 4 * 30 - 1 else words

    meter = multimon(FileServer({(1, 0): quarters._replace(record=record)}))
    wire = Wire(meter.units)
    async with wire.on_tcp() as address:
        bus = bus_of(meter, wire, address)
        bus["meters"][0]["name"] = "floors"
        (folder / "site.yaml").write_text(json.dumps({"timezone": "UTC", "buses": [bus]}))
        yield


def follow_the_recipe(folder, url):
    page = (ROOT / "docs/history.md").read_text().replace("\\\n", "")
    download, load = (
        re.search(rf"{name} .*", page)[0] for name in ("meter-exporter history", "promtool tsdb")
    )
    done = run(*shlex.split(download.replace("http://localhost:9090", url))[1:], cwd=folder)
    assert done.returncode == 0, done.stderr
    assert "warn" not in done.stderr.lower()
    subprocess.run(
        [need("promtool"), *load.split()[1:-1], "data"], cwd=folder, check=True, capture_output=True
    )
    return (folder / "floors.om").read_text()


def fill_and_check(folder):
    live, ours = scraped(4, 10) + scraped(16, 26), {"meter": "floors", "circuit": "1", **TARGET}
    store(folder, [(IMPORTED, ours, live)])
    # Any scrape leaves samples of `up` in memory, which a careless import would drop.
    other = {
        "job_name": "other",
        "scrape_interval": "100ms",
        "static_configs": [{"targets": [f"127.0.0.1:{free_port()}"]}],
    }
    with serving(folder, {"scrape_configs": [other]}) as server:
        wait_for(lambda: (server.value("count_over_time(up[1h])") or 0) > 10)
        follow_the_recipe(folder, server.url)
        imported_at = time.time() - 1
        others = server.value("count_over_time(up[1h])", time=imported_at)
    with serving(folder) as server:
        assert others == server.value("count_over_time(up[1h])", time=imported_at)
        end = START + 27 * HOUR
        span = f"{IMPORTED}[{27 * HOUR + 1}s]"
        (series,) = server.query(span, time=end)
        assert series["metric"] == {"__name__": IMPORTED, **ours}
        # Hours 4 and 16 are higher than the live samples 2 s after them.
        quarters = [*range(16), *range(41, 64), *range(105, 109)]
        added = {(moment, int(value)) for moment, value in series["values"]} - set(live)
        assert {each for each in added if each[0] <= end} == {
            (START + 900 * n, total(START + 900 * n)) for n in quarters
        }
        assert server.value(f"resets({span})", time=end) == 0
        assert server.value(f"increase({span})", time=end) == pytest.approx(27 * 4000, rel=1e-4)
        again = run(
            "history",
            "site.yaml",
            "--meter=floors",
            f"--until={end}",
            f"--prometheus.url={server.url}",
            cwd=folder,
        )
        assert again.stdout == "# EOF\n"


async def test_the_recipe_fills_the_gaps_with_no_reset_and_harms_no_other_job(tmp_path):
    async with meter_with_a_log(tmp_path):
        await asyncio.to_thread(fill_and_check, tmp_path)


def test_a_prometheus_that_is_down_costs_no_download(tmp_path):
    meters = [{"name": "m", "profile": "emon-multimon", "unit": 1}]
    (tmp_path / "site.yaml").write_text(
        json.dumps({"buses": [{"name": "b", "serial": str(tmp_path / "port"), "meters": meters}]})
    )
    url = f"http://127.0.0.1:{free_port()}"
    done = run("history", "site.yaml", "--meter=m", f"--prometheus.url={url}", "--output=out", cwd=tmp_path)
    assert (done.returncode, url in done.stderr, (tmp_path / "out").exists()) == (1, True, False)


STORED = {
    "moved": [({"instance": "old"}, scraped(0, 2)), ({"instance": "new"}, scraped(4, 6))],
    "relabelled": [({"site": "before"}, scraped(0, 2)), ({}, scraped(2, 6))],
    "twice": [({"instance": "a"}, scraped(0, 2)), ({"instance": "b"}, scraped(0, 6))],
    "namesake": [({"site": "york", "instance": "far"}, scraped(0, 8)), ({}, scraped(0, 6))],
}


@pytest.fixture(scope="module")
def prometheus(tmp_path_factory):
    folder, usual = tmp_path_factory.mktemp("prometheus"), {"circuit": "1", "site": "leeds", **TARGET}
    rows = ((meter, *row) for meter, stored in STORED.items() for row in stored)
    store(
        folder, [(IMPORTED, {"meter": meter, **usual, **labels}, samples) for meter, labels, samples in rows]
    )
    with serving(folder) as server:
        yield Prometheus(Connection(server.url))


def hours_filled(prometheus, meter, circuit="1", **chosen):
    """Of a log with a sample at each half past, by the `instance` and `site` that they are given."""
    meters = [{"name": meter, "profile": "emon-multimon", "unit": 1, "labels": {"site": "leeds"}}]
    config = site({"name": "b", "tcp": "127.0.0.1", "meters": meters}).buses[0].meters[0]
    times = array("d", range(START + HOUR // 2, START + 8 * HOUR, HOUR))
    labels = config.labels_of(circuit) | chosen
    logged = LoggedSeries(
        READINGS[IMPORTED.removeprefix("meter_")], labels, "", times, list(map(total, times))
    )
    found = LiveSeries(prometheus, config, chosen).lacking([logged], lambda share: None)
    return {(s.labels["instance"], s.labels["site"]): [(at - START) // HOUR for at in s.times] for s in found}


def test_a_changed_instance_or_label_is_one_history(prometheus):
    assert hours_filled(prometheus, "moved") == {("old", "leeds"): [2, 3], ("new", "leeds"): [6, 7]}
    assert hours_filled(prometheus, "relabelled") == {("exporter:10502", "leeds"): [6, 7]}


def test_of_two_exporters_the_user_must_choose(prometheus):
    with pytest.raises(LogError, match='--label instance="a" or --label instance="b"'):
        hours_filled(prometheus, "twice")
    assert hours_filled(prometheus, "twice", instance="a") == {("a", "leeds"): [2, 3, 4, 5, 6, 7]}


def test_another_site_s_meter_of_the_same_name_is_passed_over(prometheus):
    assert hours_filled(prometheus, "namesake") == {("exporter:10502", "leeds"): [6, 7]}


def test_a_series_that_was_never_live_takes_its_meter_s_target(prometheus):
    assert hours_filled(prometheus, "namesake", "2") == {("exporter:10502", "leeds"): list(range(8))}


def test_a_meter_that_was_never_scraped_needs_its_labels(prometheus):
    with pytest.raises(LogError, match="give both with --label"):
        hours_filled(prometheus, "new")
    assert hours_filled(prometheus, "new", job="j", instance="i") == {("i", "leeds"): list(range(8))}
