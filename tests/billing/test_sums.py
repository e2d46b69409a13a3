"""Sites whose meters feed each other. A day at 1 kW is 24 kWh."""

import json

import pytest

from tests.billing.stories import (
    END,
    EXPORTED,
    HOUR,
    NOON,
    START,
    imported,
    position,
    reporting,
    shifted,
    steady,
    total,
)

CHANGE = START + 6 * HOUR + 1800


def meter(name, kw, parent="", role="load", out=None, since=START - HOUR, until=END + HOUR, **labels):
    name, _, circuit = name.partition("/")
    labels |= {"circuit": circuit} if circuit else {}
    place = {"parent": parent} if parent else {}
    series = [
        total(name, steady(kw, since, until), **labels),
        position(name, role, since=since, until=until, **place, **labels),
    ]
    if out is not None:
        series.append(total(name, steady(out, since, until), metric=EXPORTED, **labels))
    return series


SITES = {
    "building": [
        meter("incomer", 60, role="grid", out=3),
        meter("solar", 0, "incomer", "generation", out=12),
        meter("battery", 6, "incomer", "storage", out=3),
        meter("floor", 30, "incomer", tenant="ann"),
        meter("kitchen", 12, "floor", tenant="ann"),
        meter("hall", 9, "floor"),
        meter("kiosk", 3, "hall", tenant="bob"),
        meter("shops/1", 6, "incomer", tenant="bob"),
        meter("shops/2", 15, "incomer", tenant="cy"),
        meter("freezer", 6, "shops/2", tenant="ann"),
        meter("sign", 3, tenant="cy"),
    ],
    "roof": [
        meter("shop", 6, out=3, tenant="ann"),
        meter("solar", 0, "shop", "generation", out=12, tenant="landlord"),
    ],
    "sunny": [
        meter("incomer", 3, role="grid", out=0),
        meter("solar", 0, "incomer", "generation", out=12),
        meter("shop", 12, "incomer", tenant="ann"),
    ],
    "new-tenant": [
        meter("floor", 12, tenant="ann", until=CHANGE),
        meter("floor", 12, tenant="bob", since=CHANGE + 60),
        meter("kiosk", 6, "floor", tenant="cy"),
        meter("hall", 3, "floor"),
    ],
    "renamed-parent": [
        meter("old", 12, tenant="ann", until=NOON),
        meter("new", 12, tenant="ann", since=NOON),
        meter("kiosk", 6, "old", tenant="bob", until=NOON),
        meter("kiosk", 6, "new", tenant="bob", since=NOON + 60),
    ],
    "late-parent": [
        meter("floor", 12, tenant="ann", since=NOON),
        meter("kitchen", 6, "floor", tenant="ann"),
    ],
    "described-late": [
        meter("floor", 12, tenant="ann"),
        meter("kitchen", 6, tenant="ann", until=NOON),
        meter("kitchen", 6, "floor", tenant="ann", since=NOON + 60),
    ],
    "split-parent": [
        *(meter(f"panel/2.{load}", 6, tenant="ann") for load in (1, 2, 3)),
        meter("kiosk", 3, "panel/2", tenant="bob"),
    ],
    "shards": [meter("floor", 12, tenant="ann"), meter("kiosk", 3, "floor", tenant="bob", job="other")],
    "dead-child": [meter("floor", 12, tenant="ann"), [position("kiosk", parent="floor", tenant="bob")]],
    "orphan": [meter("kiosk", 3, "elsewhere", tenant="bob")],
    "wrong-parent": [meter("floor", 3, tenant="ann"), meter("kiosk", 6, "floor", tenant="bob")],
    "wrong-ratio": [
        meter("incomer", 3, role="grid", out=0),
        meter("solar", 0, "incomer", "generation", out=12),
        meter("shop", 120, "incomer", tenant="ann"),
    ],
    "circle": [meter("a", 6, "b", tenant="ann"), meter("b", 3, "a", tenant="bob")],
    "reset": [
        [total("shop", shifted(steady(6, until=CHANGE), -1e6, START + HOUR), tenant="ann")],
        [total("shop", shifted(shifted(steady(6, CHANGE + 60), -1e6, 0), 7e6, NOON), tenant="bob")],
    ],
}


@pytest.fixture(scope="module")
def prometheus(tmp_path_factory):
    series = [
        (metric, {**labels, "site": site}, samples)
        for site, meters in SITES.items()
        for each in meters
        for metric, labels, samples in each
    ]
    with reporting(tmp_path_factory.mktemp("sites"), series) as reporter:
        yield reporter


def by_tenant(prometheus, site, *flags):
    return prometheus.rows("--match", f"site={site}", "--by", "tenant", *flags)


@pytest.mark.parametrize(
    ("site", "energy"),
    [
        ("building", {"ann": (30 - 3 + 6) * 24, "bob": (3 + 6) * 24, "cy": (15 - 6 + 3) * 24, "": 6 * 24}),
        # The shop used what it imported, and the 9 kW of solar power that it did not export.
        ("roof", {"ann": (6 + 9) * 24, "landlord": 0}),
        ("sunny", {"ann": 12 * 24, "": 0}),
        ("new-tenant", {"ann": 6 * 6.5, "bob": 6 * 17.5, "cy": 6 * 24}),
        ("renamed-parent", {"ann": 6 * 24, "bob": 6 * 24}),
        ("late-parent", {"ann": 6 * 12 + 12 * 12}),
        ("described-late", {"ann": 12 * 24}),
        ("split-parent", {"ann": 15 * 24, "bob": 3 * 24}),
        ("shards", {"ann": 9 * 24, "bob": 3 * 24}),
        ("orphan", {"bob": 3 * 24}),
        ("wrong-parent", {"ann": -3 * 24, "bob": 6 * 24}),
        ("reset", {"ann": 38.9, "bob": 104.9}),
    ],
)
def test_each_kwh_is_billed_once(prometheus, site, energy):
    assert {name: float(imported(line)) for name, line in by_tenant(prometheus, site).items()} == energy


def test_a_group_names_its_meters_and_those_taken_off(prometheus):
    lines = by_tenant(prometheus, "building", "--price", "0.2805")
    assert list(lines) == ["ann", "bob", "cy", ""]
    assert lines["ann"] == {
        **{"tenant": "ann", "imported_kwh": "792.000", "exported_kwh": "", "cost": "222.16"},
        **{"meters": "floor; freezer; hall; kitchen", "less": "kiosk", "notes": ""},
    }


def test_generation_beyond_a_groups_own_use_is_its_export(prometheus):
    assert by_tenant(prometheus, "sunny")[""]["exported_kwh"] == "216.000"
    assert by_tenant(prometheus, "roof")["landlord"]["exported_kwh"] == "288.000"


@pytest.mark.parametrize(
    ("site", "tenant", "words"),
    [
        ("new-tenant", "ann", "floor: labels changed: tenant from ann to bob after 2024-03-10 06:30"),
        ("renamed-parent", "ann", "kiosk: position changed: parent from old to new after 2024-03-10 12:00"),
        ("orphan", "bob", "kiosk: unknown parent: elsewhere"),
        ("dead-child", "ann", "kiosk: no readings"),
        ("dead-child", "bob", "kiosk: no readings"),
        ("wrong-parent", "ann", "below zero"),
        ("circle", "bob", "below zero"),
    ],
)
def test_a_group_has_the_notes_of_all_that_it_depends_on(prometheus, site, tenant, words):
    assert words in by_tenant(prometheus, site)[tenant]["notes"]


def test_the_sites_totals(prometheus):
    made = json.loads(prometheus.run("--match", "site=building", "--format", "json").stdout)
    kilowatts = {"grid_imported": 60, "grid_exported": 3, "generated": 12, "from_storage": -3, "used": 66}
    kilowatts["unmetered"] = 66 - (30 + 6 + 15 + 3)
    assert made["site"] == {f"{name}_kwh": kw * 24 for name, kw in kilowatts.items()}
    table = prometheus.run("--match", "site=building").stdout
    assert table.splitlines()[-1].split() == ["Of", "that,", "unmetered", "288.000"]


def test_sites_with_the_same_names_stay_apart(prometheus):
    lines = prometheus.rows("--by", "site", "--by", "meter", "--match", "meter=incomer")
    assert {site: imported(line) for site, line in lines.items()} == {
        "building": 1440,
        "sunny": 72,
        "wrong-ratio": 72,
    }


@pytest.mark.parametrize("flags", [(), ("--by", "tenant")])
@pytest.mark.parametrize(("site", "is_told"), [("wrong-ratio", True), ("sunny", False), ("building", False)])
def test_meters_that_count_more_than_the_site_used_get_a_warning(prometheus, site, is_told, flags):
    warnings = prometheus.run("--match", f"site={site}", "--format", "csv", *flags).stderr
    assert ("remainder is below zero" in warnings) == is_told
