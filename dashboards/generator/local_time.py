"""Panels by the hour, day or month of the dashboard's time zone.

Grafana aligns a query's steps with one offset from UTC, and for a range from the calendar with none.
So the queries give short steps, and transformations add them up under their local date.
"""

from grafana_foundation_sdk.builders import barchart, dashboard, table
from grafana_foundation_sdk.models import common as style
from grafana_foundation_sdk.models import dashboard as model

from dashboards.generator import panels, tables, variables
from dashboards.generator.energy import END, START
from dashboards.generator.panels import Query, rows_over_time, transformation

# Grafana then takes steps of 30 minutes for up to seven months, and of an hour for up to fourteen.
SHORTEST_STEP, MOST_STEPS = "30m", 7000
ZONE = "${__timezone}"


def bar_length(default: str = "day") -> dashboard.CustomVariable:
    formats = {"hour": "YYYY-MM-DD HH:00", "day": "YYYY-MM-DD", "month": "YYYY-MM"}
    return variables.choice("bars", "Bars by", default, formats)


def _in_range(expression: str) -> Query:
    """The expression's value is for the step that begins at its time."""
    return rows_over_time(f"({expression}) and on () vector(time()) >= {START} < {END}")


def _as_local_time(field: str, pattern: str) -> model.DataTransformerConfig:
    return transformation(
        "formatTime", timeField=field, outputFormat=pattern, timezone=ZONE, useTimezone=True
    )


def _pivoted(row: str, column: str, reducer: str) -> list[model.DataTransformerConfig]:
    fields = {name: {"operation": "groupby", "aggregations": []} for name in (row, column)}
    fields["Value"] = {"operation": "aggregate", "aggregations": [reducer]}
    value = f"Value ({reducer})"
    return [
        transformation("groupBy", fields=fields),
        transformation(
            "groupingToMatrix", rowField=row, columnField=column, valueField=value, emptyValue="null"
        ),
    ]


def energy_bars(title: str, description: str, expression: str) -> barchart.Panel:
    """A bar for each value of the label `bar`, in each hour, day or month."""
    panel = panels.columns(title, description, "watth", _in_range(f"sum by (bar) ({expression})"))
    steps = [
        transformation("sortBy", sort=[{"field": "Time"}]),
        _as_local_time("Time", "${bars}"),
        *_pivoted("Time", "bar", "sum"),
    ]
    panel.transformations(steps).interval(SHORTEST_STEP).max_data_points(MOST_STEPS)
    return panel.x_tick_label_spacing(100).fill_opacity(90).line_width(0)


def stacked(panel: barchart.Panel) -> barchart.Panel:
    return panel.stacking(style.StackingMode.NORMAL).bar_width(0.8)


def heat_map(title: str, description: str, watts: str) -> table.Panel:
    """A row for each day, the latest first, and a column for each hour."""
    copy = {"left": "Time", "operator": "*", "right": "1"}
    steps = [
        transformation("calculateField", mode="binary", binary=copy, alias="Hour"),
        transformation("convertFieldType", conversions=[{"targetField": "Hour", "destinationType": "time"}]),
        _as_local_time("Hour", "HH[h]"),
        _as_local_time("Time", "YYYY-MM-DD ddd"),
        transformation("sortBy", sort=[{"field": "Hour"}]),
        *_pivoted("Time", "Hour", "mean"),
        transformation("organize", renameByName={"Time\\Hour": "Day"}),
    ]
    panel = tables.plain(title, description, _in_range(f"{watts} / 1000")).transformations(steps)
    panel.interval(SHORTEST_STEP).max_data_points(MOST_STEPS).min_width(50).align(
        style.FieldTextAlignment.CENTER
    )
    blank = {"text": " ", "color": "transparent"}
    shaded = {
        "color": {"mode": "continuous-BlYlRd"},
        "custom.cellOptions": {"type": "color-background", "mode": "basic"},
        "unit": "locale",
        "decimals": 0,
        "mappings": [{"type": "special", "options": {"match": "null", "result": blank}}],
    }
    panel.override_by_field_type("number", [model.DynamicConfigValue(*each) for each in shaded.items()])
    return tables.sorted_by(tables.set_column(panel, "Day", custom_width=140), "Day", falling=True).height(10)
