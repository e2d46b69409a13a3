import re
from itertools import combinations
from urllib.parse import quote_plus

import pytest

from benchmarks.grafana import BOARDS, panels, variables
from dashboards.generator.files import render
from exporter.profiles.health import HEALTH
from exporter.profiles.vocabulary import READINGS
from tests.support.programs import ROOT

FOLDER = ROOT / "dashboards"
BUILT_IN_PANELS = {"barchart", "bargauge", "stat", "state-timeline", "table", "timeseries"}
each_board = pytest.mark.parametrize("board", BOARDS)


def test_the_committed_files_are_current():
    committed = {path.name: path.read_text() for path in FOLDER.glob("*.json")}
    assert committed == render(), "run: python -m dashboards.generator"


def test_uids_are_stable():
    uids = {board["uid"] for board in BOARDS.values()}
    assert uids == {
        "meter-site-energy",
        "meter-detail",
        "meter-power-quality",
        "meter-bus-health",
        "meter-billing",
    }


def test_dashboards_and_rules_name_only_metrics_that_exist():
    text = "".join(path.read_text() for path in (*FOLDER.glob("*.json"), *FOLDER.glob("rules/*.yaml")))
    assert set(re.findall(r"\bmeter_\w+", text)) <= {metric.name for metric in (*HEALTH, *READINGS.values())}


@each_board
def test_a_dashboard_links_to_the_others(board):
    (link,) = BOARDS[board]["links"]
    assert link["tags"]
    assert all(set(link["tags"]) <= set(other["tags"]) for other in BOARDS.values())


@each_board
def test_panels_are_built_in_described_and_follow_the_filters(board):
    assert {"datasource", "job", "meter", "circuit"} <= variables(board).keys()
    for panel in panels(board):
        assert panel["type"] in BUILT_IN_PANELS
        assert panel["description"]
        assert panel["datasource"]["uid"] == "${datasource}"
        for target in panel["targets"]:
            assert not re.search(r'\bmeter_\w+\b(?!\{job=~"\$job")', target["expr"]), panel["title"]


@each_board
def test_grafana_can_add_a_label_filter_to_every_query(board):
    """It does so in the browser, and takes a macro of the server's for a metric unless it is a duration."""
    for target in (target for panel in panels(board) for target in panel["targets"]):
        without_durations = re.sub(r"\[[^]]*\]|offset -?\$__\w+", "", target["expr"])
        assert not re.search(r"\$__(interval|range|rate)", without_durations)


@each_board
def test_a_variable_uses_only_those_before_it_and_a_hidden_one_stays_out_of_links(board):
    known = set()
    for name, variable in variables(board).items():
        assert set(re.findall(r"\$\{?([a-z]\w*)", str(variable.get("query")))) <= known, name
        assert variable["skipUrlSync"] == bool(variable.get("hide")), name
        # A data source may be set to send it in the address, which many servers cut at 16 kB.
        assert len(quote_plus(str(variable.get("query")))) < 14_000, name
        known.add(name)


@each_board
def test_a_dashboard_fits_into_a_config_map(board):
    assert (FOLDER / f"{board}.json").stat().st_size < 900_000


@each_board
def test_panels_fit_the_grid_without_overlap(board):
    def cells(panel):
        x, y, width, height = (panel["gridPos"][key] for key in "xywh")
        assert x + width <= 24, panel["title"]
        return {(x + across, y + down) for across in range(width) for down in range(height)}

    for one, other in combinations(BOARDS[board]["panels"], 2):
        assert one["id"] != other["id"]
        assert not cells(one) & cells(other), (one["title"], other["title"])


@each_board
def test_every_graph_by_phase_colours_each_phase_alike(board):
    for panel in (panel for panel in panels(board) if panel["type"] == "timeseries"):
        overrides = panel["fieldConfig"]["overrides"]
        for legend in (
            target["legendFormat"] for target in panel["targets"] if "{{phase}}" in target["legendFormat"]
        ):
            for phase, colour in {"L1": "orange", "L2": "purple", "L3": "blue", "Neutral": "#8e8e9e"}.items():
                name = re.sub(r"\{\{\w+\}\}", "", legend.replace("{{phase}}", phase))
                matching = [each for each in overrides if re.search(each["matcher"]["options"][1:-1], name)]
                assert [each["properties"][0]["value"]["fixedColor"] for each in matching] == [colour]
