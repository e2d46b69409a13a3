"""Billing beside `report`, on one Prometheus that holds the stories of the report's own tests."""

from datetime import datetime

import pytest
from pytest import approx

from tests.billing.stories import (
    END,
    EXPORTED,
    NOON,
    START,
    info,
    kinds,
    position,
    reporting,
    shifted,
    steady,
    total,
)
from tests.billing.test_sums import SITES
from tests.billing.test_totals import SIX, STORIES
from tests.dashboards.grafana import View

# PromQL sees several breaks in one total only step by step. Such a row is flagged.
INEXACT = {"replicas-leap", "reset-twice", "reset-within-an-hour", "two-leaps"}
GLITCHES = {"zeros", "zeros-for-hours", "spike", "small-spike"}
# The exporter serves no NaN.
TOLD = {name: story[0] for name, story in STORIES.items() if name != "not-a-number"}
OTHERS = ["small-leap", "namesake", "net-in", "net-out", "never-read", "dead", "odd (1).+"]
SAME_NOTE = {"stale": {"no readings", "stale opening"}}


@pytest.fixture(scope="module")
def reporter(tmp_path_factory):
    series = [
        total(meter, samples, **labels)
        for meter, told in TOLD.items()
        for samples, labels in (told if isinstance(told[0][1], dict) else [(told, {})])
    ]
    net = "meter_active_energy_net_watthours"
    series += [
        position("gone"),
        total("steady", steady(1.5), metric=EXPORTED),
        total("small-leap", shifted(SIX, 5000, NOON)),
        total(
            "small-leap",
            shifted(steady(0, at_start=0), 1, NOON),
            metric="meter_exporter_accepted_jumps_total",
        ),
        total("namesake", SIX),
        total("namesake", steady(3, at_start=5e6), instance="b"),
        total("net-in", steady(6, at_start=-1000), metric=net),
        total("net-out", steady(-3), metric=net),
        position("never-read"),
        total("dead", steady(0, at_start=0), metric="meter_up"),
        total("odd (1).+", shifted(SIX, -1_072_000, NOON)),
        total("pump", SIX, job="labels", role="hvac", parent="campus"),
        position("pump", job="labels", site_role="hvac", site_parent="campus"),
        total("flats", SIX, job="labels", circuit="1", tenant="ann"),
        total(
            "flats",
            shifted(steady(0, at_start=0), 1, NOON),
            job="labels",
            metric="meter_exporter_accepted_jumps_total",
        ),
        info("meter_circuit_info", "flats", job="labels", circuit="1", name="Flat 1", tenant="ann"),
    ]
    for site, meters in SITES.items():
        for metric, labels, samples in (each for meter in meters for each in meter):
            own = {"site": site, "job": labels["job"].replace("meters", "sites")}
            own |= {"tenant": f"{site} {labels['tenant']}"} if "tenant" in labels else {}
            series.append((metric, labels | own, samples))
    with reporting(tmp_path_factory.mktemp("billing"), series) as reporter:
        yield reporter


@pytest.fixture(scope="module")
def rows(reporter):
    """Each meter's row in Billing and in the report. Grafana ends a day a millisecond before midnight."""
    shown = View(reporter.url, "billing", START, END - 0.001, {"job": "meters"}).table("Meters and", "meter")
    reported = reporter.rows("--match", "job=meters", "--price", "0.25")
    assert shown.keys() == reported.keys() == {*TOLD, *OTHERS}
    return {meter: (shown[meter], reported[meter]) for meter in reported}


@pytest.fixture(scope="module")
def sites(reporter):
    return View(reporter.url, "billing", START, END - 1, {"job": "sites|other"})


def number(text):
    return approx(float(text), abs=0.001) if text else None


@pytest.mark.parametrize("meter", sorted({*TOLD, *OTHERS} - INEXACT - GLITCHES))
def test_energy_and_notes_are_the_reports(rows, meter):
    shown, reported = rows[meter]
    assert shown.get("Imported") == number(reported["imported_kwh"])
    assert shown.get("Exported") == number(reported["exported_kwh"])
    assert shown.get("Cost") == (approx(float(reported["cost"]), abs=0.0051) if reported["cost"] else None)
    notes = {note for kind in kinds(reported) for note in SAME_NOTE.get(kind, {kind})}
    assert set(filter(None, shown.get("Notes", "").split(", "))) == notes


@pytest.mark.parametrize("meter", sorted(INEXACT | GLITCHES))
def test_a_row_that_may_differ_from_the_report_is_flagged(rows, meter):
    assert {"reset", "leap"} & set(rows[meter][0]["Notes"].split(", "))


@pytest.mark.parametrize(
    "meter",
    ["steady", "between-samples", "moved-at-midnight", "reset", "stale-opening", "stale-closing", "new"],
)
def test_the_readings_and_their_times_are_the_reports(rows, meter):
    shown, reported = rows[meter]
    # An old reading's time is sought in steps.
    slack = 60 if "stale" in meter or meter == "new" else 0
    for reading, time, end in ("Opening", "Opened", "opening"), ("Closing", "Closed", "closing"):
        assert shown[reading] == number(reported[f"{end}_kwh"])
        assert shown[time] / 1000 == approx(
            datetime.fromisoformat(reported[f"{end}_time"]).timestamp(), abs=slack
        )


@pytest.fixture(scope="module")
def tenants(reporter, sites):
    return sites.table("Energy by $group", "group"), reporter.rows("--by", "tenant")


def of_site(groups, site):
    return {tenant: row for tenant, row in groups.items() if tenant.startswith(f"{site} ")}


@pytest.mark.parametrize(
    "site",
    ["building", "roof", "sunny", "described-late", "split-parent", "shards", "orphan", "wrong-parent"],
)
def test_each_tenants_energy_is_the_reports(tenants, site):
    shown, reported = (of_site(groups, site) for groups in tenants)
    expected = {tenant: number(row["imported_kwh"]) for tenant, row in reported.items()}
    assert expected
    assert {tenant: row["Imported"] for tenant, row in shown.items()} == expected


@pytest.mark.parametrize("site", ["new-tenant", "renamed-parent", "late-parent", "reset"])
def test_a_group_whose_meters_changed_in_the_period_is_flagged(tenants, site):
    assert any("Rows with notes" in row for row in of_site(tenants[0], site).values())
    assert not any("Rows with notes" in row for row in of_site(tenants[0], "building").values())


def test_a_meter_without_the_label_is_in_its_parents_group(sites):
    rows = sites.table("Meters and", "site", "meter", "circuit")
    groups = [rows[f"building/{meter}"].get("Group") for meter in ("hall", "kiosk", "incomer")]
    assert groups == ["building ann", "building bob", None]


@pytest.mark.parametrize(("label", "value"), [("role", "hvac"), ("parent", "campus")])
def test_a_users_label_may_be_called_role_or_parent(reporter, label, value):
    view = View(reporter.url, "billing", START, END, {"job": "labels", "group": label})
    assert view.latest("Energy by $group", "group") == {value: 144}


def test_a_jump_that_the_exporter_saw_is_flagged_under_a_label_filter(reporter):
    view = View(reporter.url, "billing", START, END, {"job": "labels"}, {"tenant": "ann"})
    (row,) = view.table("Meters and", "meter").values()
    assert (row["Name"], row["Group"], row["Imported"], row["Notes"]) == ("Flat 1", "ann", 144, "leap")
    assert view.number("Rows with notes") == 1
