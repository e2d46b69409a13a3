"""Grafana's built-in panels, in one style."""

from typing import TypeVar

from grafana_foundation_sdk.builders import (
    barchart,
    bargauge,
    common,
    dashboard,
    prometheus,
    stat,
    statetimeline,
    table,
    timeseries,
)
from grafana_foundation_sdk.models import common as style
from grafana_foundation_sdk.models import dashboard as model
from grafana_foundation_sdk.models.prometheus import PromQueryFormat

from dashboards.generator.promql import named

DATASOURCE = style.DataSourceRef(type_val="prometheus", uid="${datasource}")
# By the end of a series' name. A voltage between phases takes the colour of the first.
LINE_COLOURS = {
    "L1(-L2)?": "orange",
    "L2(-L3)?": "purple",
    "L3(-L1)?": "blue",
    "Neutral": "#8e8e9e",
    "Total": "green",
}
NOT_MEASURED = "Not measured"
MOST_BANDS = 11

Query = prometheus.Dataquery
Panel = TypeVar(
    "Panel", barchart.Panel, bargauge.Panel, stat.Panel, statetimeline.Panel, table.Panel, timeseries.Panel
)


def over_time(expression: str, legend: str) -> Query:
    return Query().expr(expression).legend_format(legend).range()


def at_end(expression: str, legend: str = "") -> Query:
    return Query().expr(expression).legend_format(legend).instant()


def rows_over_time(expression: str) -> Query:
    return Query().expr(expression).format(PromQueryFormat.TABLE).range()


def rows(expression: str) -> Query:
    return Query().expr(expression).format(PromQueryFormat.TABLE).instant()


def transformation(name: str, **options: object) -> model.DataTransformerConfig:
    return model.DataTransformerConfig(id_val=name, options=options)


def colours(base: str, *steps: tuple[float, str]) -> dashboard.ThresholdsConfig:
    """A colour, and the values from which others take over."""
    levels = [model.Threshold(value, colour) for value, colour in ((None, base), *steps)]
    return dashboard.ThresholdsConfig().mode(model.ThresholdsMode.ABSOLUTE).steps(levels)


def fixed_colour(colour: str) -> model.DynamicConfigValue:
    return model.DynamicConfigValue("color", {"mode": "fixed", "fixedColor": colour})


def in_words(texts: dict[int, tuple[str, str]]) -> list[model.ValueMapping]:
    """A text and a colour for each value."""
    return [model.ValueMap({str(value): model.ValueMappingResult(*each) for value, each in texts.items()})]


def filled(panel: Panel, title: str, description: str, queries: tuple[Query, ...]) -> Panel:
    for index, query in enumerate(queries):
        panel.with_target(query.ref_id(chr(ord("A") + index)).datasource(DATASOURCE))
    # A fixed number of points keeps $__interval, and so the sums, the same on every screen.
    return panel.title(title).description(description).datasource(DATASOURCE).max_data_points(1000)


def _coloured_by_phase(panel: Panel) -> Panel:
    for phase, colour in LINE_COLOURS.items():
        panel.override_by_regexp(rf"/(^|\s){phase}$/", [fixed_colour(colour)])
    return panel.color_scheme(dashboard.FieldColor().mode(model.FieldColorModeId.PALETTE_CLASSIC))


def _last_value() -> common.ReduceDataOptions:
    return common.ReduceDataOptions().calcs(["lastNotNull"]).values(False)


def _legend() -> common.VizLegendOptions:
    legend = common.VizLegendOptions().show_legend(True)
    return legend.display_mode(style.LegendDisplayMode.LIST).placement(style.LegendPlacement.BOTTOM)


def _tooltip() -> common.VizTooltipOptions:
    return common.VizTooltipOptions().mode(style.TooltipDisplayMode.MULTI).sort(style.SortOrder.DESCENDING)


def number(title: str, description: str, unit: str, *queries: Query) -> stat.Panel:
    panel = filled(stat.Panel(), title, description, queries).unit(unit).no_value(NOT_MEASURED)
    panel.reduce_options(_last_value()).graph_mode(style.BigValueGraphMode.NONE)
    # Without a size, words such as "No data" fill the tile.
    panel.text(common.VizTextDisplayOptions().title_size(14).value_size(28))
    return panel.thresholds(colours("text")).span(4).height(3)


def warning_count(title: str, description: str, expression: str) -> stat.Panel:
    """A number that should be 0."""
    panel = number(title, description, "none", at_end(expression)).decimals(0).no_value("No data")
    # A tile without data takes the first colour.
    return panel.thresholds(colours("text", (0, "green"), (1, "red")))


def of_the_present(panel: Panel) -> Panel:
    """A range such as This month ends in the future. Grafana leaves a range from the calendar as it is."""
    return panel.time_from("5m").hide_time_override(True)


def graph(title: str, description: str, unit: str, *queries: Query) -> timeseries.Panel:
    panel = filled(timeseries.Panel(), title, description, queries).unit(unit).no_value(NOT_MEASURED)
    return _coloured_by_phase(panel).legend(_legend()).tooltip(_tooltip()).span(12).height(8)


def with_limits(panel: timeseries.Panel, limits: dashboard.ThresholdsConfig) -> timeseries.Panel:
    dashed = common.GraphThresholdsStyleConfig().mode(style.GraphThresholdsStyleMode.DASHED)
    return panel.thresholds(limits).thresholds_style(dashed)


def event_graph(title: str, description: str, *queries: Query) -> timeseries.Panel:
    panel = graph(title, description, "none", *queries).decimals(0).min(0).no_value("None counted")
    panel.draw_style(style.GraphDrawStyle.BARS).fill_opacity(80)
    return panel.stacking(common.StackingConfig().mode(style.StackingMode.NORMAL))


def columns(title: str, description: str, unit: str, *queries: Query) -> barchart.Panel:
    panel = filled(barchart.Panel(), title, description, queries).unit(unit).no_value(NOT_MEASURED)
    panel.legend(_legend()).tooltip(_tooltip()).show_value(style.VisibilityMode.NEVER)
    # Else the unit is applied to the labels under the bars too.
    panel.override_by_field_type("string", [model.DynamicConfigValue("unit", "string")])
    return _coloured_by_phase(panel).span(12).height(8)


def ranking(title: str, description: str, unit: str, query: Query) -> bargauge.Panel:
    panel = filled(bargauge.Panel(), title, description, (query,)).unit(unit).no_value(NOT_MEASURED)
    panel.orientation(style.VizOrientation.HORIZONTAL).display_mode(style.BarGaugeDisplayMode.BASIC)
    # A lone bar is named only if a display name is set.
    panel.display_name("${__series.name}").name_placement(style.BarGaugeNamePlacement.LEFT)
    panel.text(common.VizTextDisplayOptions().title_size(12).value_size(14)).max_viz_height(32)
    panel.sizing(style.BarGaugeSizing.MANUAL).min_viz_height(12)
    panel.reduce_options(_last_value()).thresholds(colours("text", (0, "blue")))
    return panel.min(0).span(12).height(10)


def timeline(
    title: str, description: str, states: tuple[str, str], is_good: str, of_all: str, legend: str
) -> statetimeline.Panel:
    """One band for all the series, and one for each of the worst. `is_good` is 1 or 0.

    Grafana shows twenty bands to a page, so a band for every series would hide trouble on the second.
    """
    share = f"avg_over_time({is_good}[$__range:$__interval] @ end())"
    worst = f"{is_good} and bottomk({MOST_BANDS}, {share} < 1)"
    queries = (
        over_time(f"min{is_good}", of_all),
        over_time(named(worst) if "{{name}}" in legend else worst, legend),
    )
    description += f" Below the first band are the {MOST_BANDS} with the most red, if any."
    panel = filled(statetimeline.Panel(), title, description, queries).no_value("No data")
    # Wide steps make a short loss wide enough to see.
    panel.max_data_points(300)
    panel.mappings(in_words({1: (states[0], "green"), 0: (states[1], "red")}))
    # Colouring by thresholds would replace the states' names with ranges.
    panel.color_scheme(dashboard.FieldColor().mode(model.FieldColorModeId.FIXED))
    return (
        panel.merge_values(True).show_value(style.VisibilityMode.NEVER).legend(_legend()).span(24).height(8)
    )
