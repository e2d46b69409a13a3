"""What the site takes, makes and uses, and what that costs."""

from grafana_foundation_sdk.builders import barchart, bargauge, dashboard, table, timeseries
from grafana_foundation_sdk.models import dashboard as model

from dashboards.generator import figures, local_time, panels, site_tiles, tables, variables
from dashboards.generator.board import board
from dashboards.generator.energy import IMPORTED, Total
from dashboards.generator.figures import BY_STEP, RANGE, TREE
from dashboards.generator.panels import at_end, fixed_colour, over_time
from dashboards.generator.promql import (
    CHOSEN_CIRCUITS,
    CHOSEN_METERS,
    CIRCUIT,
    CIRCUIT_LEGEND,
    JOB,
    MOST_LINES,
    series,
    tagged,
    with_path,
)
from dashboards.generator.tree import named, newest, within

REST = "Everything else"
FLOW_COLOURS = {"Imported": "blue", "Exported": "green", "Generation": "yellow"}
PLACE = tables.headings("job", "site", "meter", "circuit", "name")


def coarsened(panel: panels.Panel) -> panels.Panel:
    """With longer steps, if the supply has very many circuits and the range is long."""
    return panel.interval("$grain")


def power() -> timeseries.Panel:
    made = f"-sum{within(figures.power('sources'), TREE.sources('generation'))}"
    panel = panels.graph(
        "Power",
        "Supply is below zero while the site exports. It dips while one of its meters is down.",
        "watt",
        over_time(figures.of_supply(figures.power("supply")), "Supply"),
        over_time(made, "Generation"),
        over_time(
            f"{figures.consumed(figures.power)} and on () {TREE.sources_behind_supply()}", "Consumption"
        ),
        over_time("vector($capacity + 0) * 1000 > 0", "Agreed capacity"),
    )
    shaded = model.DynamicConfigValue("custom.fillOpacity", 18)
    dashed = model.DynamicConfigValue("custom.lineStyle", {"fill": "dash", "dash": [10, 10]})
    panel.override_by_name("Supply", [fixed_colour("blue"), shaded])
    panel.override_by_name("Generation", [fixed_colour("yellow"), shaded])
    panel.override_by_name("Consumption", [fixed_colour("text")])
    return panel.override_by_name("Agreed capacity", [fixed_colour("red"), dashed]).span(14)


def flows() -> barchart.Panel:
    sums = figures.imported(BY_STEP), figures.exported(BY_STEP), figures.generated(BY_STEP)
    panel = local_time.energy_bars(
        "Energy by ${bars:text}",
        "In the dashboard's time zone. The first and last bars hold only what lies in the range.",
        " or ".join(tagged(each, "bar", name) for name, each in zip(FLOW_COLOURS, sums, strict=True)),
    )
    for name, colour in FLOW_COLOURS.items():
        panel.override_by_name(name, [fixed_colour(colour)])
    return panel.min(0).span(10)


def by_consumer() -> barchart.Panel:
    largest = named(f"{figures.top_loads(MOST_LINES, RANGE.among('top'))} ^ 0")
    words = f'label_join({with_path(largest, "path")}, "bar", " ", "site", "path", "name")'
    titles = f'label_replace({words}, "bar", "$1", "bar", " *(.*?) *")'
    each = f"{BY_STEP.among('top').imported()} * on ({CIRCUIT}) group_left (bar) {titles}"
    rest = f"{figures.consumed(lambda lookup: BY_STEP.among(lookup).net())} - (sum({each}) or vector(0))"
    panel = local_time.energy_bars(
        "Consumption by ${bars:text}",
        f"The {MOST_LINES} largest loads that feed no other. The rest includes what no meter measures.",
        f"{each} or {tagged(f'round({rest}) != 0', 'bar', REST)}",
    )
    return (
        local_time.stacked(panel).min(0).override_by_name(REST, [fixed_colour("#6e7180")]).span(14).height(10)
    )


def top_consumers() -> bargauge.Panel:
    panel = panels.ranking(
        "Top consumers",
        "The ten loads that imported the most. A meter that feeds other loads is not among them.",
        "watth",
        at_end(f"sort_desc({named(figures.top_loads(10))})", CIRCUIT_LEGEND),
    )
    detail = "/d/meter-detail?var-show=${__field.labels.meter}&${datasource:queryparam}&${__url_time_range}"
    return panel.data_links([dashboard.DashboardLink("Meter detail").url(detail)]).span(10)


def heat_map() -> table.Panel:
    ahead = " offset -$__interval"
    load = figures.consumed(lambda lookup: figures.mean_power(lookup, "$__interval", ahead))
    return local_time.heat_map(
        "Load by hour and day, in kW",
        "The mean consumption in each hour. A cell is empty if a meter of the supply was down.",
        figures.while_supply_is_read(load),
    ).no_value(panels.NOT_MEASURED)


def in_kwh(panel: table.Panel) -> table.Panel:
    for heading in "Imported", "Exported":
        tables.set_column(panel, heading, unit=tables.KWH, decimals=1)
    return tables.sorted_by(panel, "Imported", falling=True)


def loads() -> table.Panel:
    total = Total(IMPORTED, CHOSEN_CIRCUITS)
    energies = (f"{each} / 1000" for each in (RANGE.imported(), RANGE.exported()))
    change = f"({total.energy()} / ({total.energy_before()} > 0) - 1 and {total.last('15m', '@ $end')})"
    panel = tables.listing(
        "Energy by load",
        "The loads that feed no other, so nothing is in the total twice. Change is from the period before.",
        PLACE | tables.values("Imported", "Exported", "Change"),
        *(tables.of_circuits(named(TREE.end_loads(each))) for each in (*energies, change)),
    )
    tables.set_column(panel, "Change", unit="percentunit", decimals=1)
    return tables.with_total(in_kwh(panel), "Imported").height(16)


def other_meters() -> table.Panel:
    places = within(newest("position_info", CHOSEN_CIRCUITS, "role, parent"), TREE.not_end_loads())
    energies = (RANGE.imported(), RANGE.exported())
    panel = tables.listing(
        "Grid, sources and parents",
        "The meters that are no end load. Their energy overlaps that of the loads, so there is no total.",
        PLACE | tables.headings("role") | tables.values("Imported", "Exported"),
        *(
            tables.of_circuits(f"{named(f'{each} / 1000')} * on ({CIRCUIT}) group_left (role) {places}")
            for each in energies
        ),
    )
    return in_kwh(panel).height(8)


def build() -> model.Dashboard:
    return board(
        "Site energy",
        "What the site imports, exports, generates and uses, with the cost and the peak.",
        uid="meter-site-energy",
        since="now-7d",
        refresh="5m",
        variables=[
            variables.any_of("meter", series("up", JOB)),
            variables.any_of("circuit", series("circuit_info", CHOSEN_METERS)),
            variables.own_labels(),
            variables.typed(
                "leave_out", "Leave out", "", "Meters or circuits to ignore, such as spare|flats/1."
            ),
            local_time.bar_length(),
            *variables.price(),
            variables.typed("export_price", "For export", "0.05", "What an exported kWh earns."),
            variables.typed("co2", "kg CO2 per kWh", "0.2", "Your supplier's or grid's emission factor."),
            variables.typed("demand", "Demand period", "15m", "As on your bill, such as 15m or 30m."),
            variables.typed(
                "capacity", "Capacity in kW", "", "As agreed with the supplier. It draws a line."
            ),
            *figures.needed_lookups(),
        ],
        sections={
            "Totals": [*site_tiles.energy(), *site_tiles.money_and_peak(), *site_tiles.warnings()],
            "Over time": [
                power(),
                coarsened(flows()),
                coarsened(by_consumer()),
                top_consumers(),
                coarsened(heat_map()),
            ],
            "Meters": [loads(), other_meters()],
        },
    )
