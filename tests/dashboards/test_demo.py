"""The committed dashboards and rules on a real Prometheus that scrapes the demo."""

import math
import time

import pytest
import yaml
from pytest import approx

from benchmarks.grafana import BOARDS, panels, variables
from tests.dashboards.grafana import View
from tests.dashboards.recorded import HOUR
from tests.support.building import places
from tests.support.exporter import running
from tests.support.programs import ROOT, free_port, wait_for
from tests.support.prometheus import scraping

METERS = sorted({path.partition("/")[0] for path in places()})
IMPORTED = "meter_active_energy_imported_watthours_total"
# The step of the chiller's simulated energy register, in Wh. It is the one load that never rests.
RESOLUTION = 100
# The demo is healthy and has only just started, so these have nothing to show, or only in some hours.
MAY_BE_EMPTY = {
    *("Change in import", "Self-consumption", "Energy by ${bars:text}", "Consumption by ${bars:text}"),
    *("Load by hour and day, in kW", "Missed polls", "Withheld readings", "Counter resets and jumps"),
}


@pytest.fixture(scope="module")
def prometheus(tmp_path_factory):
    """It also scrapes a second exporter, whose meter is not there."""
    folder = tmp_path_factory.mktemp("demo")
    absent = {"name": "absent", "profile": "frer", "unit": 1}
    bus = {"name": "unplugged", "tcp": f"127.0.0.1:{free_port()}", "meters": [absent]}
    (folder / "site.yaml").write_text(yaml.safe_dump({"interval": "1s", "buses": [bus]}))
    with (
        running("demo", "--interval", "500ms") as demo,
        running("serve", "--config.file", folder / "site.yaml") as faulty,
    ):
        loads = [place for place in places().values() if place.role != "generation"]
        demo.page_where(lambda page: len(page.find(IMPORTED)) >= len(loads))
        with scraping(folder, demo.address, faulty.address) as server:
            yield server


@pytest.fixture(scope="module")
def live(prometheus):
    """A range in which every reading was scraped, and the chiller counted on."""
    wait_for(lambda: prometheus.value("sum(up)") == 2 and prometheus.query(IMPORTED))
    start = math.ceil(time.time())
    total = f'max({IMPORTED}{{meter="chiller"}})'
    wait_for(lambda: prometheus.value("min(timestamp(up))") > start)
    opening = prometheus.value(total, time=start)
    wait_for(lambda: prometheus.value(total) > opening, seconds=120)
    wait_for(
        lambda: prometheus.value("count(count by (meter) (meter_tariff_active_energy_watthours_total))") == 2
    )
    end = math.ceil(time.time())
    # No scrape from before the end is still under way.
    wait_for(lambda: prometheus.value("min(timestamp(up))") > end)
    return start, end


def view(prometheus, board, start, end, filters=None, **chosen):
    return View(prometheus.url, board, start, end, {"demand": "2s"} | chosen, filters or {}, shortest_step=1)


@pytest.mark.parametrize("board", BOARDS)
def test_every_panel_has_data(prometheus, live, board):
    shown = set()
    for panel, _, results in view(prometheus, board, live[0] - 10, live[1], show="shops").everything():
        points = [point for series in results for point in series.get("values") or [series["value"]]]
        assert all(math.isfinite(float(value)) for _, value in points), panel["title"]
        shown.update([panel["title"]] * bool(points))
    assert {panel["title"] for panel in panels(board)} - shown <= MAY_BE_EMPTY


@pytest.mark.parametrize("board", [board for board in BOARDS if "labels" in variables(board)])
def test_no_query_fails_under_a_label_filter(prometheus, live, board):
    filtered = view(prometheus, board, *live, {"tenant": "landlord"}, show="floors")
    meters = {series["metric"].get("meter") for *_, results in filtered.everything() for series in results}
    assert {"floors"} <= meters - {None} <= {"floors", "chiller", "lifts"}


@pytest.mark.parametrize("board", BOARDS)
def test_every_choice_has_options(prometheus, live, board):
    opened = view(prometheus, board, *live, show="floors")
    choices = [
        name for name, each in variables(board).items() if each["type"] == "query" and not each.get("hide")
    ]
    assert all(opened.options(name) for name in choices)
    assert set(opened.options("meter")) == {"absent", *METERS}


@pytest.mark.parametrize("name", METERS)
def test_meter_detail_shows_every_family(prometheus, live, name):
    detail = view(prometheus, "meter-detail", *live, show=name)
    circuits = {path.partition("/")[2] for path in places() if path.partition("/")[0] == name}
    assert detail.table("Power and energy", "circuit").keys() == circuits
    assert detail.latest("Active power", "circuit").keys() == circuits
    assert all(detail.results(title) for title in ("Voltage", "Identity"))


def test_circuits_are_shown_by_name(prometheus, live):
    detail = view(prometheus, "meter-detail", *live, show="floors", circuit="3.2")
    assert detail.latest("Active power", "name").keys() == {"Lighting"}


def test_the_exporters_positions_make_the_tree(prometheus, live):
    site = view(prometheus, "site-energy", *live, meter="|".join(METERS))
    assert site.options("supply") == ["incomer"]
    assert site.table("Grid, sources", "meter", "circuit").keys() == {"incomer", "solar", "floors/2"}


def test_scraped_energy_is_the_simulators(prometheus, live):
    chiller = places()["chiller"].circuit
    # A total lags the simulator by its register's step, and by the energy since it was read.
    age = 'time() - meter_last_success_timestamp_seconds{meter="chiller"}'
    poll = 'max_over_time(meter_poll_duration_seconds{meter="chiller"}[1m])'
    lag = max(prometheus.value(f"{age} + {poll}", time=moment) for moment in live)
    allowed = RESOLUTION + chiller.power(live[1]).real * (lag + 1) / HOUR
    shown = view(prometheus, "site-energy", *live, meter="chiller").number("Imported")
    assert shown > 0
    assert shown == approx(chiller.energy(live[1]) - chiller.energy(live[0]), abs=allowed)


def test_alerts_on_scraped_series_find_only_the_absent_meter(prometheus, live):
    groups = yaml.safe_load((ROOT / "dashboards/rules/alerts.yaml").read_text())["groups"]
    # Overload and errors depend on how busy the host is.
    unsteady = {"MeterBusOverloaded", "MeterBusErrors"}
    # This Prometheus records no rules, so alerts on recorded series are left to promtool.
    alerts = [
        rule
        for group in groups
        for rule in group["rules"]
        if "alert" in rule and "meter:" not in rule["expr"]
    ]
    met = {
        (alert["alert"], series["metric"].get("meter"))
        for alert in alerts
        for series in prometheus.query(alert["expr"], time=live[1])
        if alert["alert"] not in unsteady
    }
    assert met == {("MeterDown", "absent")}
