"""Whether the readings arrive, and why not."""

from grafana_foundation_sdk.builders import stat, table, timeseries
from grafana_foundation_sdk.models.dashboard import Dashboard

from dashboards.generator import panels, tables, variables
from dashboards.generator.board import board
from dashboards.generator.panels import colours, event_graph, graph, over_time, rows, warning_count
from dashboards.generator.promql import (
    CHOSEN_METERS,
    CIRCUIT,
    CIRCUIT_LEGEND,
    JOB,
    METER,
    METER_LEGEND,
    counted_in_step,
    highest,
    series,
    tagged,
)

# Two exporters may each have a bus of the same name.
BUS = "job, instance, bus"
BUS_LEGEND = "{{bus}} ({{instance}})"
INFO = series("info", CHOSEN_METERS, 'bus=~"$bus"')
EXPORTERS = f"(up{{{JOB}}} and on (job, instance) last_over_time({series('exporter_build_info', JOB)}[7d]))"


def of_bus(name: str) -> str:
    return series(f"exporter_{name}", JOB, 'bus=~"$bus"')


def of_meter(name: str, *matchers: str) -> str:
    return series(name, CHOSEN_METERS, *matchers)


def on_chosen_buses(expression: str) -> str:
    return f"({expression} and on (job, instance, meter) {INFO})"


def bus_rate(name: str) -> str:
    return f"sum by ({BUS}) (rate({of_bus(name)}[$__rate_interval]))"


def summary() -> list[stat.Panel]:
    counts = (
        ("Exporters down", "Prometheus cannot scrape them.", f"1 - {EXPORTERS}"),
        ("Meters down", "Their last poll failed.", f"1 - {on_chosen_buses(of_meter('up'))}"),
        ("Buses unreachable", "The port or gateway cannot be opened.", f"1 - {of_bus('bus_up')}"),
        ("Buses overloaded", "They cannot keep to their intervals.", of_bus("bus_overloaded")),
        (
            "Readings withheld",
            "Series that have been withheld for long, since they cannot be right.",
            f"{on_chosen_buses(of_meter('exporter_withheld_series'))} or 0 * {INFO}",
        ),
        (
            "Failed reloads",
            "Exporters that refused a new site file and still run the old one.",
            f"1 - {series('exporter_config_last_reload_successful', JOB)}",
        ),
    )
    return [
        panels.of_the_present(warning_count(title, meaning, f"sum({each})"))
        for title, meaning, each in counts
    ]


def faults() -> table.Panel:
    unscraped = tagged(f"{EXPORTERS} == 0", "reason", "The exporter cannot be scraped")
    found = f"{on_chosen_buses(of_meter('exporter_fault'))} or {unscraped}"
    none = tagged(f"group({INFO})", "reason", "No faults")
    panel = tables.listing(
        "Faults now",
        "Each exporter, meter or circuit that is down, with the reason. The exporter's log has the detail.",
        tables.headings("job", "instance", "meter", "circuit", "reason"),
        rows(f"{found} or on () {none}"),
    )
    return panels.of_the_present(tables.sorted_by(panel, "Meter"))


def timing() -> list[timeseries.Panel]:
    success = of_meter("last_success_timestamp_seconds")
    age = f"min by ({METER}) {on_chosen_buses(f'timestamp({success}) - {success}')}"
    duration = f"max by ({METER}) {on_chosen_buses(of_meter('poll_duration_seconds'))}"
    return [
        graph(
            "Data age",
            "Time since the last good poll, at each scrape, for the oldest few.",
            "s",
            over_time(highest(age, METER), METER_LEGEND),
        ),
        graph(
            "Poll time",
            "Of the last good poll of power and energy, for the slowest few.",
            "s",
            over_time(highest(duration, METER), METER_LEGEND),
        ),
    ]


def traffic() -> list[timeseries.Panel]:
    load = graph(
        "Bus load",
        "The share of time that the busiest buses spend on requests. Near 100%, polls are missed.",
        "percentunit",
        over_time(highest(bus_rate("bus_busy_seconds_total"), BUS), BUS_LEGEND),
    )
    errors = f"sum by ({BUS}, reason) {counted_in_step(of_bus('request_errors_total'))} > 0"
    missed = f"sum by ({BUS}) {counted_in_step(of_bus('missed_polls_total'))} > 0"
    return [
        panels.with_limits(load.min(0).axis_soft_max(1), colours("transparent", (0.8, "red"))),
        graph(
            "Requests",
            "Tried on each of the busiest buses.",
            "reqps",
            over_time(highest(bus_rate("requests_total"), BUS), BUS_LEGEND),
        ),
        event_graph(
            "Errors by reason", "Requests that failed.", over_time(errors, BUS_LEGEND + " {{reason}}")
        ),
        event_graph("Missed polls", "Left out because the bus was behind.", over_time(missed, BUS_LEGEND)),
    ]


def guard() -> list[timeseries.Panel]:
    def events(name: str) -> str:
        counted = counted_in_step(of_meter(f"exporter_{name}_total"))
        return f"sum by ({METER}, reason) {on_chosen_buses(counted)} > 0"

    return [
        event_graph(
            "Withheld readings",
            "Read but not served. Some with the reason unconfirmed are normal just after a start.",
            over_time(events("withheld_readings"), METER_LEGEND + " {{reason}}"),
        ),
        event_graph(
            "Counter resets and jumps",
            "Falls and sudden rises of a meter's totals that the exporter accepted as real.",
            over_time(events("accepted_resets"), METER_LEGEND + " reset"),
            over_time(events("accepted_jumps"), METER_LEGEND + " jump"),
        ),
    ]


def build() -> Dashboard:
    def lowest_in_step(selector: str, by: str) -> str:
        # A short outage still shows when a step spans many scrapes.
        return f"min by ({by}) {on_chosen_buses(f'(min_over_time({selector}[$__interval]) or {selector})')}"

    circuit_up = of_meter("circuit_up", 'circuit=~"$circuit"')
    gaps, states = "Red where a poll failed. A gap means that the exporter was not scraped.", ("Up", "Down")
    meters = f"({lowest_in_step(of_meter('up'), METER)})"
    circuits = f"({lowest_in_step(circuit_up, CIRCUIT)})"
    return board(
        "Bus health",
        "Polling, errors and load, for each meter and bus.",
        uid="meter-bus-health",
        since="now-6h",
        refresh="1m",
        variables=[
            variables.any_of("bus", series("info", JOB)),
            variables.any_of("meter", series("info", JOB, 'bus=~"$bus"')),
            variables.any_of("circuit", series("circuit_info", CHOSEN_METERS)),
        ],
        sections={
            "Now": [*summary(), faults().height(5)],
            "Meters": [
                panels.timeline("Meters up", gaps, states, meters, "All meters", METER_LEGEND).span(12),
                panels.timeline("Circuits up", gaps, states, circuits, "All circuits", CIRCUIT_LEGEND).span(
                    12
                ),
                *timing(),
            ],
            "Buses": traffic(),
            "Readings in doubt": guard(),
        },
    )
