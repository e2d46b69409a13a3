"""The energy panels over days of restarts, outages and resets. Every load here is 3600 W: 1 Wh a second."""

from zoneinfo import ZoneInfo

import pytest
from pytest import approx

from tests.dashboards.grafana import View
from tests.dashboards.recorded import DAY, HOUR, MINUTE, ORIGIN, holding, samples

IMPORTED = "active_energy_imported_watthours_total"
TABLE, BARS = "Energy by load", "Energy by ${bars:text}"
# Neither end is on a step.
START, END = DAY + 3 * MINUTE, 3 * DAY + 7 * MINUTE
USED = END - START
STEP = USED // 1000 + 1
NOON = DAY + 12 * HOUR


def minutes(start=0, end=4 * DAY):
    return range(start, end + 1, MINUTE)


def steady(t):
    return 5_000_000 + t


def meter(name, total=steady, times=None, **labels):
    times = times or minutes()
    return samples(IMPORTED, total, times, meter=name, **labels) + samples(
        "up", 1, times, meter=name, **labels
    )


def replaced(name, when, new_total):
    """The meter is changed for another while the exporter restarts."""
    yield meter(name, times=minutes(end=when - MINUTE))
    yield meter(name, lambda t: new_total + t - when, minutes(when), instance="b")


def past():
    yield meter("steady")
    yield meter("idle", lambda t: 42)
    yield meter("restarted", times=minutes(end=NOON))
    yield meter("restarted", times=minutes(NOON + 2 * HOUR), instance="b", pod="new", tenant="new")
    yield meter("twice")
    yield meter("twice", lambda t: steady(t) - 10, instance="b")
    yield meter("two-meters")
    yield meter("two-meters", lambda t: t, instance="b")
    yield meter("leap", lambda t: steady(t) * (1 if t < NOON else 40) - 39 * (t - NOON) * (t >= NOON))
    yield meter("long-outage", times=[-12 * DAY, *minutes(START + HOUR)])
    yield meter("clocks", times=range(-20 * DAY, -14 * DAY, 15 * MINUTE))
    yield samples("active_energy_net_watthours", lambda t: -t, minutes(), meter="net")
    yield meter("outage", times=[*minutes(end=NOON), *minutes(NOON + DAY)])
    yield meter("late", times=[*minutes(end=START - 5 * HOUR - MINUTE), *minutes(START + HOUR)])
    yield meter("gone", times=minutes(end=NOON + 4 * MINUTE))
    yield meter("new", times=minutes(NOON + 4 * MINUTE))
    yield meter("new-restarted", times=minutes(NOON, 2 * DAY))
    yield meter("new-restarted", times=minutes(2 * DAY + HOUR), instance="b")
    yield meter("zeroed", lambda t: steady(t) if t < NOON else t - NOON)
    yield meter("zeroed-daily", lambda t: (t + 5 * HOUR) % DAY)
    yield from replaced("swapped", NOON, 3_000_000)
    yield from replaced("swapped-first", START + 2 * MINUTE, 3_000_000)
    yield from replaced("swapped-last", END - 2 * MINUTE, 3_000_000)
    yield from replaced("swapped-before", START - HOUR, 3_000_000)
    yield meter("namesake", site="leeds")
    yield meter("namesake", lambda t: 2 * t, site="york", instance="b")
    yield meter("namesake", lambda t: 3 * t, job="other", instance="c")
    yield meter("two-jobs")
    yield meter("two-jobs", job="other")
    yield samples("active_energy_exported_watthours_total", lambda t: t / 2, minutes(), meter="steady")

    yield samples("up", 1, minutes(), meter="flats")
    yield meter("doubled", lambda t: t + max(0, t - 2 * DAY))
    for circuit in ("1", "1.2", "10"):
        yield samples(IMPORTED, steady, minutes(), meter="flats", circuit=circuit)
        yield samples("circuit_info", 1, minutes(end=NOON), meter="flats", circuit=circuit, name="Old")
        yield samples("circuit_info", 1, minutes(NOON + MINUTE), meter="flats", circuit=circuit, name="New")


@pytest.fixture(scope="module")
def view(tmp_path_factory):
    with holding(tmp_path_factory.mktemp("energy"), past()) as prometheus:

        def view(meter, start=START, end=END, **chosen):
            return View(
                prometheus.url, "site-energy", ORIGIN + start, ORIGIN + end, {"meter": meter} | chosen
            )

        yield view


@pytest.mark.parametrize(
    ("name", "used"),
    [
        ("steady", USED),
        ("idle", 0),
        ("restarted", USED),
        ("twice", USED),
        ("outage", USED),
        ("late", USED + 5 * HOUR + MINUTE),
        ("gone", NOON + 4 * MINUTE - START),
        ("new", END - NOON - 4 * MINUTE),
        ("swapped-before", USED),
        ("new-restarted", END - NOON),
        ("long-outage", END + 12 * DAY),
        # A break costs the energy of one sample.
        ("zeroed", USED - MINUTE),
        ("swapped", USED - MINUTE),
        ("swapped-first", USED - MINUTE),
        # For a quarter of an hour, a lower total from another instance passes for a replica that lags.
        ("swapped-last", USED - 3 * MINUTE),
        ("leap", USED - MINUTE),
    ],
)
def test_energy_is_the_difference_of_the_meters_totals(view, name, used):
    assert view(name).number("Imported") == used


def test_a_total_that_falls_again_and_again_is_a_little_short_and_never_over(view):
    assert USED - 4 * STEP <= view("zeroed-daily").number("Imported") <= USED


def test_a_few_days_of_readings_are_exact_in_a_range_of_a_year(view):
    year = view("new-restarted", start=END - 365 * DAY)
    assert (year.number("Imported"), year.number("Gap at an end")) == (END - NOON, 1)


def test_a_net_total_that_falls_is_exported(view):
    net = view("net")
    assert [net.number(title) for title in ("Imported", "Exported", "Consumption")] == [None, USED, -USED]


def test_the_change_needs_two_whole_periods(view):
    assert view("steady", start=2 * DAY, end=3 * DAY).number("Change in import") == 0
    assert view("steady|doubled", start=2 * DAY, end=3 * DAY).number("Change in import") == 0.5
    for name in "steady|new", "zeroed", "steady|outage":
        assert view(name, start=2 * DAY, end=3 * DAY).number("Change in import") is None
    assert view("steady", start=3 * DAY, end=5 * DAY).number("Change in import") is None


@pytest.mark.parametrize("name", ["steady", "restarted", "outage"])
def test_adjacent_ranges_add_up_even_when_they_meet_in_an_outage(view, name):
    middle = NOON + HOUR + 20
    assert view(name, end=middle).number("Imported") + view(name, start=middle).number("Imported") == USED


def test_a_range_may_end_in_the_future(view):
    assert view("restarted", end=9 * DAY).number("Imported") == 4 * DAY - START


def test_a_range_without_readings_shows_nothing_rather_than_zero(view):
    assert view("gone", start=2 * DAY).number("Imported") is None
    assert view("idle").number("Exported") is None


def test_export_cost_and_co2(view):
    both = view("steady|restarted", price="0.3", export_price="0.1", co2="0.5")
    assert both.number("Exported") == USED / 2
    assert both.number("Cost") == approx(2 * USED / 1000 * 0.3 - USED / 2000 * 0.1)
    assert both.number("CO2") == approx(2 * USED / 1000 * 0.5)


def test_a_name_may_recur_in_another_site_or_job(view):
    expected = {"other": 3 * USED, "m/york": 2 * USED, "m/leeds": USED}
    assert list(view("namesake").latest("Top consumers", "job", "site").items()) == list(expected.items())
    assert view("namesake", job="m").number("Imported") == 3 * USED


@pytest.mark.parametrize(
    ("leave_out", "left"),
    [
        ("", {"steady", "flats/1", "flats/1.2", "flats/10"}),
        ("steady", {"flats/1", "flats/1.2", "flats/10"}),
        ("flats", {"steady"}),
        ("flat", {"steady", "flats/1", "flats/1.2", "flats/10"}),
        ("steady|flats/1", {"flats/1.2", "flats/10"}),
    ],
)
def test_an_incomer_can_be_left_out(view, leave_out, left):
    site = view("steady|flats", leave_out=leave_out)
    assert site.latest(TABLE, "meter", "circuit") == dict.fromkeys(left, USED / 1000)
    assert site.number("Imported") == len(left) * USED


def test_a_renamed_circuit_is_one_row_under_its_latest_name(view):
    assert view("flats", circuit="10").latest(TABLE, "name") == {"New": USED / 1000}
    assert view("flats", circuit="10", end=9 * DAY).latest(TABLE, "name").keys() == {"New"}
    assert view("flats", circuit="10", end=NOON).latest(TABLE, "name").keys() == {"Old"}


def test_days_run_from_local_midnight_and_add_up_to_the_range(view):
    midnight = 2 * DAY - 5 * HOUR - 30 * MINUTE
    bars = view("restarted", start=midnight - DAY, end=midnight + DAY - 1).bars(
        BARS, ZoneInfo("Asia/Kolkata")
    )
    assert bars == {"Imported": {"2023-11-16": DAY, "2023-11-17": DAY}}


def test_the_day_on_which_the_clocks_go_back_has_25_hours(view):
    bars = view("clocks", start=-19 * DAY, end=-15 * DAY).bars(BARS, ZoneInfo("Europe/Berlin"))["Imported"]
    assert [bars[f"2023-10-{day}"] / HOUR for day in (28, 29, 30)] == [24, 25, 24]


def test_the_energy_of_an_outage_falls_on_the_day_the_meter_returns(view):
    bars = view("outage", start=DAY, end=4 * DAY).bars(BARS)["Imported"]
    assert list(bars.values()) == [DAY / 2, DAY * 1.5, DAY]


def test_a_day_with_a_reset_loses_half_an_hour(view):
    bars = view("zeroed", start=DAY, end=3 * DAY).bars(BARS)["Imported"]
    assert list(bars.values()) == [DAY - 30 * MINUTE, DAY]


def test_doubtful_totals_are_flagged(view):
    assert view("swapped|zeroed|leap|restarted|outage").number("Reset or jump") == 3
    assert view("long-outage|late|gone|new|restarted|outage").number("Gap at an end") == 4


@pytest.mark.parametrize(
    ("name", "count"), [("twice", 0), ("namesake", 0), ("two-jobs", 1), ("two-meters", 1)]
)
def test_replicas_are_not_seen_twice_but_two_meters_or_two_jobs_are(view, name, count):
    assert view(name).number("Seen twice") == count
