"""Site energy over a week of the demo's building, against the simulator's truth."""

from statistics import fmean

import pytest
from pytest import approx

from tests.dashboards.grafana import View
from tests.dashboards.recorded import DAY, HOUR, MINUTE, ORIGIN, holding, samples
from tests.support.building import places

# From Monday 2024-03-04, in seconds since ORIGIN.
START, END = 110 * DAY, 117 * DAY
TIMES = range(START - HOUR, END + HOUR, 5 * MINUTE)
PLACES = places()
END_LOADS = [path for path in PLACES if path not in ("incomer", "solar", "floors/2")]
TENANTS = ["floors/1", "floors/2", "shops/1", "shops/2", "shops/3"]


def recorded(path, is_placed=True, **labels):
    place, (meter, _, circuit) = PLACES[path], path.partition("/")
    labels = place.labels | {"meter": meter, "circuit": circuit} | labels
    yield samples("active_power_watts", lambda t: place.circuit.power(ORIGIN + t).real, TIMES, **labels)
    for way in "imported", "exported":
        name = f"active_energy_{way}_watthours_total"
        yield samples(
            name,
            lambda t, w=way: place.circuit.energy(ORIGIN + t, is_export=w == "exported"),
            TIMES,
            **labels,
        )
    own = {f"site_{key}" if key in ("role", "parent") else key: text for key, text in labels.items()}
    position = {"role": place.role, "parent": place.parent} if is_placed else {"role": "load"}
    yield samples("position_info", 1, TIMES, **own, **position)


def past():
    for path in PLACES:
        # Two replicas, and a user's own labels with the names that positions have.
        for instance in "a", "b":
            yield from recorded(path, job="tree", instance=instance, role="plant", parent="campus")
        yield from recorded(path, is_placed=False, job="flat", site="flat")
    yield from recorded("incomer", is_placed=False, job="lone", site="lone")


@pytest.fixture(scope="module")
def view(tmp_path_factory):
    with holding(tmp_path_factory.mktemp("site"), past()) as prometheus:
        yield lambda job, filters=None, **chosen: View(
            prometheus.url,
            "site-energy",
            ORIGIN + START,
            ORIGIN + END - 1,
            {"job": job} | chosen,
            filters or {},
        )


@pytest.fixture(scope="module")
def site(view):
    return view("tree")


def energy(path, is_export=False, start=START, end=END):
    first, last = (PLACES[path].circuit.energy(ORIGIN + t, is_export=is_export) for t in (start, end))
    return last - first


def net(path, **period):
    return energy(path, **period) - energy(path, is_export=True, **period)


def demand(end, *signed_paths):
    moments = range(end - 15 * MINUTE, end + 1, 5 * MINUTE)
    return fmean(
        sum(sign * PLACES[path].circuit.power(ORIGIN + t).real for sign, path in signed_paths)
        for t in moments
    )


def test_the_totals_are_the_grids_and_the_solar_panels(site):
    imported, exported, generated = energy("incomer"), energy("incomer", True), energy("solar", True)
    below = sum(net(path) for path, place in PLACES.items() if place.parent == "incomer")
    assert min(exported, net("incomer") - below) > 100_000
    truth = {
        "Imported": imported,
        "Exported": exported,
        "Generation": generated,
        "Consumption": imported - exported + generated,
        "Self-consumption": 1 - exported / generated,
        "Unmetered": net("incomer") - below,
        "Cost": (0.25 * imported - 0.05 * exported) / 1000,
        "CO2": 0.2 * imported / 1000,
        "Power now": PLACES["incomer"].circuit.power(ORIGIN + END - 5 * MINUTE).real,
        **dict.fromkeys(["Gap at an end", "Reset or jump", "Seen twice"], 0),
        "Totals are from": 1,
    }
    assert {title: site.number(title) for title in truth} == approx(truth)


def test_the_peak_is_the_grids_and_the_base_load_is_of_consumption(site):
    ends = range(START + 15 * MINUTE, END + 1, 15 * MINUTE)
    peak = max(demand(end, (1, "incomer")) for end in ends)
    assert site.number("Peak demand") == approx(peak, rel=0.02)
    assert demand(int(site.number("Time of the peak") / 1000) - ORIGIN, (1, "incomer")) == approx(
        peak, rel=0.02
    )
    used = sorted(demand(end, (1, "incomer"), (-1, "solar")) for end in ends)
    assert site.number("Base load") == approx(used[len(used) // 20], rel=0.02)


def test_no_parent_or_source_is_ranked_beside_the_loads(site):
    ranked = site.latest("Top consumers", "meter", "circuit")
    assert list(ranked) == sorted(END_LOADS, key=energy, reverse=True)
    assert site.latest("Energy by load", "meter", "circuit") == approx(
        {p: energy(p) / 1000 for p in END_LOADS}
    )
    others = site.table("Grid, sources", "meter", "circuit")
    assert {path: row["Role"] for path, row in others.items()} == {
        "incomer": "grid",
        "solar": "generation",
        "floors/2": "load",
    }


def test_a_days_bars_are_that_days_energy(site):
    saturday = {"start": START + 5 * DAY, "end": START + 6 * DAY}
    flows = {name: days["2024-03-09"] for name, days in site.bars("Energy by ${bars:text}").items()}
    ways = {"Imported": ("incomer", False), "Exported": ("incomer", True), "Generation": ("solar", True)}
    assert flows == approx({name: energy(*way, **saturday) for name, way in ways.items()})
    stack = {name: days["2024-03-09"] for name, days in site.bars("Consumption by").items()}
    assert len(stack) == 9
    assert stack["shops/1"] == approx(energy("shops/1", **saturday))
    assert sum(stack.values()) == approx(net("incomer", **saturday) - net("solar", **saturday), abs=24)


def test_the_heat_map_has_the_consumption_of_each_half_hour(site):
    noon = {"start": START + 12 * HOUR, "end": START + 12 * HOUR + 30 * MINUTE}
    kw = site.points("Load by hour")
    assert len(kw) == 7 * 48
    assert kw[ORIGIN + noon["start"]] == approx(
        (net("incomer", **noon) - net("solar", **noon)) / 500, rel=0.02
    )


def test_the_agreed_capacity_is_a_line_only_if_it_is_given(view):
    assert not view("tree").results("Power", query=3)
    assert set(view("tree", capacity="150").points("Power", query=3).values()) == {150_000}


@pytest.mark.parametrize(
    ("tenant", "paths"),
    [("law-firm", ["floors/2"]), ("landlord", ["chiller", "lifts", "floors/3.2", "floors/3.3"])],
)
def test_a_tenants_total_counts_each_kwh_once(view, tenant, paths):
    own = view("tree", {"tenant": tenant})
    assert own.number("Imported") == own.number("Consumption") == approx(sum(map(energy, paths)))
    assert own.number("Totals are from") == 2
    assert own.number("Peak demand") > 0


def test_without_the_grid_meter_the_totals_are_the_top_loads(view):
    top = sum(
        energy(path) for path, place in PLACES.items() if (place.role, place.parent) == ("load", "incomer")
    )
    site = view("tree", leave_out="incomer")
    assert [site.number(title) for title in ("Imported", "Consumption", "Totals are from")] == approx(
        [top, top, 2]
    )
    assert (site.number("Generation"), site.number("Self-consumption")) == (
        approx(energy("solar", True)),
        None,
    )


def test_without_positions_every_meter_counts_and_the_page_says_so(view):
    flat = view("flat")
    assert (flat.number("Imported"), flat.number("Totals are from")) == (approx(sum(map(energy, PLACES))), 3)
    assert [flat.number(title) for title in ("Generation", "Unmetered")] == [None, None]
    tenants = view("flat", leave_out="incomer|solar|chiller|lifts|floors/3.*")
    assert tenants.number("Imported") == approx(sum(map(energy, TENANTS)))


def test_one_meter_needs_no_position(view):
    lone = view("lone")
    shown = [lone.number(title) for title in ("Imported", "Exported", "Totals are from")]
    assert shown == approx([energy("incomer"), energy("incomer", True), 2])


def test_a_site_with_a_grid_meter_and_one_without_add_up(view):
    assert view("tree|lone").number("Imported") == approx(2 * energy("incomer"))


def test_a_range_with_too_many_demand_periods_gets_longer_ones(view):
    site = view("flat", demand="1s")
    site.start -= 3 * DAY
    assert (site.options("period"), view("flat").options("period")) == (["1h"], ["15m"])
