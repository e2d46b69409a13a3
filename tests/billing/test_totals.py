"""One day of each thing that happens to a total. At 6 kW, a day is 144 kWh and a minute's sample 0.1 kWh."""

from decimal import Decimal
from itertools import pairwise

import pytest

from tests.billing.stories import (
    DAY,
    END,
    EXPORTED,
    HOUR,
    MINUTE,
    NOON,
    START,
    imported,
    info,
    kinds,
    position,
    reporting,
    shifted,
    steady,
    total,
    without,
)

SIX = steady(6)
# 1,072 kWh at noon.
RESET = shifted(SIX, -1_072_000, NOON)
LATE = NOON + 20 * MINUTE


def replica(samples, after=30, lag=2):
    """A second exporter, which is scraped later and has read the meter earlier."""
    return [(at + after, value) for (at, _), (_, value) in zip(samples[lag:], samples, strict=False)]


def two(one, other, **labels):
    return [(one, {}), (other, {"instance": "b", **labels})]


def until(samples, moment):
    return without(samples, moment, float("inf"))


def since(samples, moment):
    return without(samples, 0, moment)


# The samples, the kWh that can be known, and the kinds of note.
STORIES = {
    "steady": (SIX, "144", []),
    "idle": (steady(0), "0", []),
    "restart": (without(SIX, NOON, NOON + 3 * HOUR), "144", []),
    "between-samples": (steady(6, since=START - HOUR + 17), "144", []),
    "every-half-hour": (steady(6, every=30 * MINUTE), "144", []),
    "moved": (two(until(SIX, NOON), since(SIX, NOON + 2 * HOUR)), "144", []),
    "moved-at-midnight": (two(until(SIX, START - MINUTE), since(SIX, START + MINUTE)), "144.1", []),
    "replicas": (two(SIX, replica(SIX), copy="2"), "144", []),
    "replica-takes-over": (two(until(SIX, LATE), replica(SIX)), "143.7", []),
    "replica-joins": (two(SIX, since(replica(SIX), LATE)), "144", []),
    "replicas-reset": (two(RESET, replica(RESET)), "143.9", ["reset"]),
    "replicas-leap": (two(shifted(SIX, 9e6, LATE), replica(shifted(SIX, 9e6, LATE))), "143.9", ["leap"]),
    "reset": (RESET, "143.9", ["reset"]),
    "reset-first-thing": (shifted(SIX, -1_000_100, START + 1), "143.9", ["reset"]),
    "reset-last-thing": (shifted(SIX, -1_144_000, END), "143.9", ["reset"]),
    "reset-before": (shifted(SIX, -1_000_000, START), "144", []),
    "reset-and-moved": (two(until(RESET, NOON - 1), since(RESET, NOON)), "143.9", ["reset"]),
    "reset-in-outage": (without(RESET, NOON - HOUR, NOON + HOUR), "132", ["reset"]),
    "reset-twice": (shifted(RESET, -36_000, NOON + 6 * HOUR), "143.8", ["reset", "reset"]),
    "reset-within-an-hour": (
        shifted(steady(6, since=START, at_start=0), -1000, START + 10 * MINUTE),
        "143.9",
        ["reset"],
    ),
    "rollover": ([(at, value % 1_050_000) for at, value in SIX], "143.9", ["reset"]),
    "lower-meter": (shifted(SIX, -300_000, LATE), "143.9", ["reset"]),
    "higher-meter": (shifted(SIX, 300_000, LATE), "143.9", ["leap"]),
    "two-leaps": (shifted(shifted(SIX, 5e6, LATE), 5e6, LATE + 5 * HOUR), "143.8", ["leap", "leap"]),
    "idle-leap": (shifted(steady(0), 39e6, LATE), "0", ["leap"]),
    "leap-in-outage": (without(shifted(SIX, 39e6, NOON), NOON - HOUR, NOON + HOUR), "132", ["leap"]),
    "steep-in-outage": (without(shifted(SIX, 5e5, NOON), NOON - HOUR, NOON + HOUR), "644", ["leap"]),
    "zeros": ([(at, 0 if LATE <= at < LATE + 300 else v) for at, v in SIX], "144", ["reset and leap"]),
    "zeros-for-hours": (
        [(at, 0 if LATE <= at < END - HOUR else v) for at, v in SIX],
        "144",
        ["reset and leap"],
    ),
    "spike": (shifted(SIX, 7e9, LATE, LATE + 300), "144", ["reset and leap"]),
    "small-spike": (shifted(SIX, 5000, LATE, LATE + 300), "144", ["reset and leap"]),
    "not-a-number": ([(at, "NaN" if at in (NOON, END) else v) for at, v in SIX], "143.9", []),
    "three-megawatts": (steady(3000), "72000", []),
    "generator-test": (
        steady(0, until=NOON - 1) + steady(3000, NOON, LATE, -35e6),
        "1000",
        ["stale closing"],
    ),
    "refreshed-seldom": ([(at, v // 25_000 * 25_000) for at, v in steady(100)], "2400", []),
    "frozen": ([(at, 1_000_000 if START < at < NOON else v) for at, v in SIX], "144", ["leap"]),
    "stale-opening": (without(SIX, START - HOUR, NOON), "150", ["stale opening"]),
    "long-outage": (
        steady(6, START - 40 * DAY, START - 40 * DAY, 1e7) + steady(6, NOON, END, 1e7),
        "5904",
        ["stale opening"],
    ),
    "stale-closing": (until(SIX, NOON), "72", ["stale closing"]),
    "gone": (steady(6, START - 3 * DAY, START - 2 * DAY), "0", ["stale"]),
    "new": (since(SIX, LATE), "70", ["began"]),
    "new-and-moved": (two(until(since(SIX, LATE), END - HOUR), since(SIX, END - 600)), "70", ["began"]),
    "relabelled": (
        [(until(SIX, LATE), {"floor": "1"}), (since(SIX, LATE + 1), {"floor": "2"})],
        "144",
        ["labels changed"],
    ),
}


@pytest.fixture(scope="module")
def prometheus(tmp_path_factory):
    series = []
    for meter, (told, _, _) in STORIES.items():
        parts = told if isinstance(told[0][1], dict) else [(told, {})]
        series += [total(meter, samples, **labels) for samples, labels in parts]
    jumps = shifted(steady(0, at_start=0), 1, NOON)
    net = "meter_active_energy_net_watthours"
    series += [
        total("steady", steady(1.5), metric=EXPORTED),
        total("small-leap", shifted(SIX, 5000, NOON)),
        total("small-leap", jumps, metric="meter_exporter_accepted_jumps_total"),
        total("namesake", SIX),
        total("namesake", steady(3, at_start=5e6), instance="b"),
        total("twice", SIX),
        total("twice", SIX, job="again"),
        total("renamed-job", until(SIX, NOON), job="old"),
        total("renamed-job", since(SIX, NOON + HOUR)),
        total("net-in", steady(6, at_start=-1000), metric=net),
        total("net-out", shifted(steady(-3), -5e6, NOON), metric=net),
        position("never-read", tenant="ann"),
        total("dead", steady(0, at_start=0), metric="meter_up"),
        total("panel", SIX, circuit="2.1"),
        info("meter_circuit_info", "panel", circuit="2.1", name="Old", until=NOON),
        info("meter_circuit_info", "panel", circuit="2.1", name="Freezer", since=LATE, until=END - 2 * HOUR),
    ]
    with reporting(tmp_path_factory.mktemp("stories"), series) as reporter:
        yield reporter


@pytest.fixture(scope="module")
def day(prometheus):
    return prometheus.rows()


@pytest.mark.parametrize("meter", STORIES)
def test_the_energy_and_the_notes(day, meter):
    _, energy, notes = STORIES[meter]
    assert (imported(day[meter]), kinds(day[meter])) == (Decimal(energy), notes)


@pytest.mark.parametrize("cuts", [[NOON], [NOON - 1, NOON + 1830], [START + 5000, LATE + 45, END - 100]])
def test_consecutive_periods_add_up_exactly(prometheus, day, cuts):
    parts = [prometheus.rows(since=since, until=until) for since, until in pairwise([START, *cuts, END])]
    # Each of these has a note, and needs the hours on both sides of a cut to be understood.
    for meter in STORIES.keys() - {"zeros", "zeros-for-hours", "spike", "small-spike", "frozen"}:
        assert sum(imported(part[meter]) for part in parts if meter in part) == imported(day[meter]), meter


def test_a_row_has_its_readings_and_their_times(day):
    line = day["stale-opening"]
    assert (line["opening_kwh"], line["opening_time"]) == ("994.000", "2024-03-09T23:00:00+00:00")
    assert (line["closing_kwh"], line["closing_time"]) == ("1144.000", "2024-03-11T00:00:00+00:00")
    assert (line["exported_kwh"], day["steady"]["exported_kwh"]) == ("", "36.000")
    assert day["steady"]["exported_closing_kwh"] == "1036.000"


def test_a_row_has_its_last_name_and_labels_but_not_the_scrapes(day):
    assert (day["panel/2.1"]["name"], day["relabelled"]["floor"]) == ("Freezer", "2")
    assert day["relabelled"]["notes"] == "labels changed: floor from 1 to 2 after 2024-03-10 12:20"
    assert not {"instance", "copy"} & day["steady"].keys()


def test_each_note_is_also_a_warning(prometheus, day):
    warnings = prometheus.run("--format", "json").stderr
    notes = {note for line in day.values() for note in line["notes"].split("; ")}
    assert len(notes) > 20 and all(note in warnings for note in notes)


def test_a_leap_that_only_the_exporter_saw(day):
    assert (imported(day["small-leap"]), kinds(day["small-leap"])) == (149, ["leap"])


@pytest.mark.parametrize("meter", ["never-read", "dead"])
def test_a_meter_that_was_never_read_is_listed_without_a_figure(day, meter):
    assert (day[meter]["imported_kwh"], kinds(day[meter])) == ("", ["no readings"])


@pytest.mark.parametrize("until", [END, START + 600])
def test_two_meters_of_one_name_give_no_figure(prometheus, until):
    line = prometheus.rows(until=until)["namesake"]
    assert (line["imported_kwh"], kinds(line)) == ("", ["two meters"])


def test_site_labels_tell_meters_apart_or_join_them(prometheus, day):
    apart = prometheus.rows("--match", "meter=namesake", "--site-label", "instance", "--by", "instance")
    assert {name: imported(line) for name, line in apart.items()} == {"a": 144, "b": 72}
    assert kinds(day["twice"]) == ["seen twice"]
    joined = prometheus.rows("--site-label", "site")
    assert [(imported(joined[name]), kinds(joined[name])) for name in ("twice", "renamed-job")] == [
        (144, [])
    ] * 2


def test_a_net_total_counts_on_the_side_where_it_ends(day):
    assert (imported(day["net-in"]), kinds(day["net-in"])) == (144, ["net"])
    line = day["net-out"]
    assert (line["imported_kwh"], line["exported_kwh"], kinds(line)) == ("", "5072.000", ["net", "leap"])


def test_an_opening_is_looked_for_only_so_far_back(prometheus):
    line = prometheus.rows("--look-back-days", 30)["long-outage"]
    assert (imported(line), kinds(line)) == (72, ["began"])
