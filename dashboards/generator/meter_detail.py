"""Everything that one meter measures."""

from grafana_foundation_sdk.builders import barchart, bargauge, table, timeseries
from grafana_foundation_sdk.models.dashboard import Dashboard

from dashboards.generator import local_time, lookups, panels, tables, tree, variables
from dashboards.generator.board import board
from dashboards.generator.energy import IMPORTED, NET, STEP, Flows, Total
from dashboards.generator.panels import Query, at_end, fixed_colour, graph, over_time, rows
from dashboards.generator.promql import (
    CHOSEN_METERS,
    CIRCUIT,
    JOB,
    METER,
    MOST_LINES,
    highest,
    named,
    series,
    tagged,
)

# Links from the other dashboards bring any number of meters in $meter, so a second control picks one.
THE_METER = f'{JOB}, meter="$show"'
# The empty alternative keeps what a device measures once for all its circuits.
CHOSEN = f'{THE_METER}, circuit=~"$circuit|"'
LEGEND = "{{site}} {{circuit}} {{name}}"
POWER = series(tree.POWER, CHOSEN)
SEVERAL = f"count(group by ({CIRCUIT}) ({POWER})) > 1"
OF_SEVERAL = f"Of several circuits, the {MOST_LINES} with the most power; choose one to see its phases."


def first_of(*names: str) -> str:
    return " or ".join(series(name, CHOSEN) for name in names)


def by_circuit(legend: str, *names: str) -> Query:
    """A line for each of the largest circuits, with its highest phase."""
    values = highest(f"max by ({CIRCUIT}) ({first_of(*names)})", size=f"abs({POWER})")
    return over_time(named(values, THE_METER), f"{LEGEND} {legend}")


def totals(name: str) -> Query:
    """One circuit's is called Total, and has that colour. Several have their names."""
    values = named(highest(f"max by ({CIRCUIT}) ({first_of(name)})", size=f"abs({POWER})"), THE_METER)
    word = f"({tagged('vector(1)', 'line', 'Total')} unless on () {SEVERAL} or on () vector(1))"
    return over_time(f"{values} * on () group_left (line) {word}", LEGEND + " {{line}}")


def of_one_circuit(legend: str, *names: str) -> Query:
    return over_time(f"max by ({CIRCUIT}, phase) ({first_of(*names)}) unless on () {SEVERAL}", legend)


def of_device(legend: str, *names: str) -> Query:
    """A device's circuits share one supply."""
    return over_time(f"max by ({METER}, phase, line) ({first_of(*names)})", "{{site}} " + legend)


def total_and_phases(title: str, unit: str, name: str) -> timeseries.Panel:
    description = f"{title} in total and by phase. {OF_SEVERAL}"
    return graph(title, description, unit, totals(name), of_one_circuit("{{phase}}", f"phase_{name}"))


def current() -> timeseries.Panel:
    names = "phase_current_amperes", "dc_current_amperes"
    highest_phases = highest(f"max by ({CIRCUIT}) ({first_of(*names)})", size=f"abs({POWER})")
    return graph(
        "Current",
        f"In each phase and the neutral, or the DC current. {OF_SEVERAL} Each then shows its highest phase.",
        "amp",
        of_one_circuit("Current {{phase}}", *names),
        of_one_circuit("Neutral", "neutral_current_amperes"),
        over_time(f"{named(highest_phases, THE_METER)} and on () {SEVERAL}", LEGEND),
    )


def supply() -> list[timeseries.Panel]:
    return [
        graph(
            "Voltage",
            "From each phase to neutral, or the DC voltage.",
            "volt",
            of_device("Voltage {{phase}}", "phase_voltage_volts", "dc_voltage_volts"),
        ),
        graph("Line voltage", "Between phases.", "volt", of_device("{{line}}", "line_voltage_volts")),
        current(),
        graph("Frequency", "Of the supply.", "hertz", of_device("Frequency", "frequency_hertz")).decimals(2),
    ]


def energy_over_time() -> barchart.Panel:
    flows = Flows(CHOSEN, is_by_step=True)
    names = tree.named(f"group by ({CIRCUIT}) {tree.latest('circuit_info', CHOSEN)}", CHOSEN)
    titles = f'label_join({names}, "bar", " ", "circuit", "name")'
    largest = f"topk({MOST_LINES}, {Flows(CHOSEN).imported()} * on ({CIRCUIT}) group_left (bar) {titles}) ^ 0"
    others = f"{flows.imported()} and on ({CIRCUIT}) {names} unless on ({CIRCUIT}) {largest}"
    bars = [
        f"{flows.imported()} * on ({CIRCUIT}) group_left (bar) {largest}",
        tagged(others, "bar", "Other circuits"),
        tagged(f"{flows.imported()} unless on ({CIRCUIT}) {names}", "bar", "Imported"),
        tagged(f"-{flows.exported()}", "bar", "Exported"),
    ]
    panel = local_time.energy_bars(
        "Energy by ${bars:text}",
        "Imported, by circuit. Exported energy is below the line.",
        " or ".join(bars),
    )
    for name, colour in {"Imported": "blue", "Exported": "green", "Other circuits": "#6e7180"}.items():
        panel.override_by_name(name, [fixed_colour(colour)])
    return local_time.stacked(panel).span(12).height(12)


def demand() -> timeseries.Panel:
    return graph(
        "Demand",
        "The meter's own mean over its demand period, and the highest since that was last reset.",
        "watt",
        by_circuit("Demand", "active_power_demand_watts"),
        of_one_circuit("Highest", "active_power_demand_max_watts"),
    )


def tariffs() -> bargauge.Panel:
    by = f"{CIRCUIT}, register, tariff"
    energy = Total("tariff_active_energy_watthours_total", CHOSEN, by, is_watched=False, step=STEP).rises()
    largest = tree.named(f"topk(10, {energy})", CHOSEN)
    registers = f'label_replace({largest}, "register", "register $1", "register", "(.+)")'
    return panels.ranking(
        "Energy by tariff",
        "Active energy in the range, as the meter's own tariff registers count it; the ten largest.",
        "watth",
        at_end(f"sort_desc({registers})", LEGEND + " {{register}} tariff {{tariff}}"),
    ).height(8)


def circuits() -> table.Panel:
    flows = Flows(CHOSEN)
    total = " or ".join(Total(name, CHOSEN).closing() for name in (IMPORTED, NET))
    energies = {"Imported": flows.imported(), "Exported": flows.exported(), "Meter's total": f"({total})"}
    in_kwh, power = (f"{each} / 1000" for each in energies.values()), f"max by ({CIRCUIT}) ({POWER})"
    panel = tables.listing(
        "Power and energy",
        "Energy in the range and power at its end, for each circuit or for a meter without circuits.",
        tables.headings("site", "circuit", "name") | tables.values(*energies, "Power"),
        *(tables.of_circuits(tree.named(each, CHOSEN)) for each in (*in_kwh, power)),
    )
    tables.set_column(panel, "Power", unit="watt", decimals=2)
    for heading in energies:
        tables.set_column(panel, heading, unit=tables.KWH, decimals=1)
    return tables.sorted_by(panel, "Imported", falling=True).span(12).height(12)


def identity() -> table.Panel:
    labels = ("profile", "model", "firmware", "serial", "bus")
    return tables.listing(
        "Identity",
        "What the meter says that it is, and where it is connected.",
        tables.headings("job", "site", "meter", *labels),
        rows(f"group by ({METER}, {', '.join(labels)}) ({series('info', THE_METER)} @ $scraped)"),
    ).height(4)


def build() -> Dashboard:
    return board(
        "Meter detail",
        "One meter, by phase and by circuit. A panel stays empty if the meter does not measure it.",
        uid="meter-detail",
        since="now-24h",
        refresh="1m",
        variables=[
            variables.any_of("meter", series("up", JOB)),
            variables.one_of("show", "meter", series("up", CHOSEN_METERS)),
            variables.any_of("circuit", series("circuit_info", THE_METER)),
            variables.own_labels(),
            local_time.bar_length("hour"),
            *lookups.of_energy(CHOSEN),
        ],
        sections={
            "$show": [identity(), circuits(), energy_over_time()],
            "Power": [
                total_and_phases("Active power", "watt", "active_power_watts"),
                total_and_phases("Reactive power", "voltampreact", "reactive_power_vars"),
                total_and_phases("Apparent power", "voltamp", "apparent_power_voltamperes"),
                total_and_phases("Power factor", "none", "power_factor_ratio").decimals(2),
            ],
            "Supply": supply(),
            "Demand and tariffs": [demand(), tariffs()],
        },
    )
