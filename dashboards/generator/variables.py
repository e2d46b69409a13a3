"""The controls at the top of a dashboard."""

from grafana_foundation_sdk.builders import dashboard
from grafana_foundation_sdk.models import dashboard as model

from dashboards.generator.panels import DATASOURCE

Lookup = dashboard.QueryVariable


def one_of(name: str, label: str, selector: str) -> dashboard.QueryVariable:
    variable = dashboard.QueryVariable(name).label(name.capitalize()).datasource(DATASOURCE)
    variable.query(f"label_values({selector}, {label})").sort(model.VariableSort.NATURAL_ASC)
    return variable.refresh(model.VariableRefresh.ON_TIME_RANGE_CHANGED)


def any_of(label: str, selector: str) -> dashboard.QueryVariable:
    # `.*` also matches a series without the label, such as a meter without circuits.
    return _all(one_of(label, label, selector)).all_value(".*")


def _all(variable: dashboard.QueryVariable) -> dashboard.QueryVariable:
    return (
        variable.multi(True).include_all(True).current(model.VariableOption(text=["All"], value=["$__all"]))
    )


def hidden(name: str, description: str, expression: str, pattern: str) -> Lookup:
    """What the pattern finds in the expression's result, written as `{label="text"} value time`."""
    variable = (
        Lookup(name).description(description).datasource(DATASOURCE).hide(model.VariableHide.HIDE_VARIABLE)
    )
    variable.query(f"query_result({expression})").regex(pattern)
    # In an address or a link, its value would outlive the range that it was found for.
    variable.build().skip_url_sync = True
    return variable.refresh(model.VariableRefresh.ON_TIME_RANGE_CHANGED)


def hidden_list(name: str, description: str, expression: str, label: str) -> Lookup:
    return _all(hidden(name, description, expression, f'/{label}="(.+)"/'))


def choice(name: str, label: str, default: str, values: dict[str, str]) -> dashboard.CustomVariable:
    variable = dashboard.CustomVariable(name).label(label)
    variable.values(",".join(f"{text} : {value}" for text, value in values.items()))
    variable.options(
        [
            model.VariableOption(selected=text == default, text=text, value=value)
            for text, value in values.items()
        ]
    )
    return variable.current(model.VariableOption(text=default, value=values[default]))


def typed(name: str, label: str, default: str, description: str) -> dashboard.TextBoxVariable:
    variable = dashboard.TextBoxVariable(name).label(label).description(description).default_value(default)
    return variable.current(model.VariableOption(text=default, value=default))


def price() -> list[dashboard.TextBoxVariable]:
    return [
        typed("currency", "Currency", "EUR", "Only a name for the titles."),
        typed("price", "Price per kWh", "0.25", "What an imported kWh costs, with a decimal point."),
    ]


def own_labels() -> dashboard.AdHocVariable:
    variable = dashboard.AdHocVariable("labels").label("Labels").datasource(DATASOURCE)
    return variable.description("Filter by the labels of your site file, such as site or tenant.")
