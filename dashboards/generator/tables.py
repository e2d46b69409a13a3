"""Tables, whose columns are the labels and values of several queries."""

from collections.abc import Mapping

from grafana_foundation_sdk.builders import common, table
from grafana_foundation_sdk.models import common as style
from grafana_foundation_sdk.models import dashboard as model

from dashboards.generator.panels import Query, filled, rows, transformation
from dashboards.generator.promql import CIRCUIT

KWH = "suffix: kWh"
WARNING = {"color": {"mode": "fixed", "fixedColor": "orange"}, "custom_cellOptions": {"type": "color-text"}}


def headings(*labels: str) -> dict[str, str]:
    return {label: label.capitalize() for label in labels}


def values(*names: str) -> dict[str, str]:
    """The headings of several queries' values, in their order."""
    return {f"Value #{chr(ord('A') + index)}": name for index, name in enumerate(names)}


def of_circuits(expression: str) -> Query:
    """Grafana merges on the columns that every query has, and one without circuits lacks that column."""
    labels = ", ".join(f'"{label}"' for label in CIRCUIT.split(", "))
    return rows(f'label_join({expression}, "row", "|", {labels})')


def in_order(*labels: str) -> list[model.DataTransformerConfig]:
    """Grafana sorts by one field at a time, and keeps the order of equals."""
    return [transformation("sortBy", sort=[{"field": label}]) for label in reversed(labels)]


def plain(title: str, description: str, *queries: Query) -> table.Panel:
    return filled(table.Panel(), title, description, queries).cell_height(style.TableCellHeight.SM).span(24)


def arranged(
    columns: Mapping[str, str], *added: model.DataTransformerConfig
) -> list[model.DataTransformerConfig]:
    order = {field: index for index, field in enumerate(columns)}
    return [
        transformation("merge"),
        *added,
        transformation("filterFieldsByName", include={"names": list(columns)}),
        transformation("organize", indexByName=order, renameByName=columns),
    ]


def listing(title: str, description: str, columns: Mapping[str, str], *queries: Query) -> table.Panel:
    """A table of the labels and values in `columns`. A label that no row has gets no column."""
    panel = plain(title, description, *queries).filterable(True).min_width(70)
    return panel.transformations(arranged(columns)).height(9)


def set_column(panel: table.Panel, heading: str, **settings: object) -> table.Panel:
    """Grafana's settings for a field. `custom_width` stands for `custom.width`."""
    properties = [model.DynamicConfigValue(key.replace("_", "."), value) for key, value in settings.items()]
    return panel.override_by_name(heading, properties)


def sorted_by(panel: table.Panel, heading: str, *, falling: bool = False) -> table.Panel:
    return panel.sort_by([common.TableSortByFieldState().display_name(heading).desc(falling)])


def with_total(panel: table.Panel, *columns: str) -> table.Panel:
    """Grafana 12.2 moved the footer from the panel to its fields, so both have it."""
    for heading in columns:
        set_column(panel, heading, custom_footer={"reducers": ["sum"]})
    return panel.footer(common.TableFooterOptions().show(True).reducer(["sum"]).fields(list(columns)))
