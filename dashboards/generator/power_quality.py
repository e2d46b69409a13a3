"""How good the supply is."""

from grafana_foundation_sdk.builders import barchart, bargauge, stat, statetimeline, timeseries
from grafana_foundation_sdk.models.common import VizOrientation
from grafana_foundation_sdk.models.dashboard import Dashboard, DynamicConfigValue

from dashboards.generator import panels, variables
from dashboards.generator.board import board
from dashboards.generator.panels import at_end, colours, graph, over_time, rows, transformation, with_limits
from dashboards.generator.promql import (
    CHOSEN_METERS,
    CIRCUIT,
    CIRCUIT_LEGEND,
    JOB,
    METER,
    METER_LEGEND,
    MOST_LINES,
    highest,
    named,
    series,
    tagged,
)

# The empty alternative keeps what a device measures once for all its circuits.
CHOSEN = f'{CHOSEN_METERS}, circuit=~"$circuit|"'
PHASE_LEGEND = METER_LEGEND + " {{phase}}{{line}}"
BAND = 0.1
WORST = f"Only the {MOST_LINES} worst are drawn."


def supply_volts(reader: str = "{}") -> str:
    """Each voltage to neutral. On three wires a meter gives none, or 0, and is judged between phases."""
    phases, lines = (
        f"max by ({METER}, phase, line) ({reader.format(series(f'{kind}_voltage_volts', CHOSEN))})"
        for kind in ("phase", "line")
    )
    live_phases, live_lines = (
        f"max_over_time({series(f'{kind}_voltage_volts', CHOSEN)}[$__range:$__interval] @ end()) > {least}"
        for kind, least in (("phase", 10), ("line", 50))
    )
    no_neutral = f"group by ({METER}) ({live_lines} unless on ({METER}) {live_phases})"
    return f"({phases} unless on ({METER}) {no_neutral} or on ({METER}) {lines} / 3 ^ 0.5)"


def of_nominal(reader: str = "{}") -> str:
    return f"({supply_volts(reader)} / ($nominal))"


def by_kind(to_neutral: float, between_phases: float) -> str:
    """The right side of an operator, with one number for each kind of voltage."""
    lines = (tagged(f"vector({between_phases})", "line", line) for line in ("L1-L2", "L2-L3", "L3-L1"))
    return f"on (line) group_left () (vector({to_neutral}) or {' or '.join(lines)})"


def extreme(title: str, function: str, pick: str) -> stat.Panel:
    reader = function + "_over_time({}[$__range])"
    # Between phases, the volts are √3 times those that were judged.
    volts = f"{pick}(1, {supply_volts(reader)}) * {by_kind(1, 3**0.5)}"
    panel = panels.number(
        title,
        "Of every sample in the range, with its meter and phase. A dip between polls is not seen.",
        "volt",
        at_end(volts, PHASE_LEGEND),
        at_end(f"{function}({of_nominal(reader)}) - 1", "From nominal"),
    )
    limits = colours("text", (-1, "red"), (-BAND, "green"), (BAND, "red")).build()
    settings = {"unit": "percentunit", "thresholds": limits}
    panel.override_by_name("From nominal", [DynamicConfigValue(*each) for each in settings.items()])
    return panel.orientation(VizOrientation.HORIZONTAL).decimals(1).span(12).height(4)


def voltage() -> timeseries.Panel:
    panel = graph(
        "Voltage against $nominal V",
        "Distance from nominal at the highest and the lowest meter, with lines at ±10%."
        " Without a neutral, line voltage against √3 × nominal.",
        "percentunit",
        over_time(f"max by (phase, line) {of_nominal()} - 1", "Highest {{phase}}{{line}}"),
        over_time(f"min by (phase, line) {of_nominal()} - 1", "Lowest {{phase}}{{line}}"),
    )
    panel.axis_soft_min(-0.12).axis_soft_max(0.12).height(10)
    # A line has the colour of the zone above it.
    return with_limits(panel, colours("transparent", (-BAND, "red"), (BAND, "red")))


def phase_loss() -> statetimeline.Panel:
    # A short loss still shows when a step spans many scrapes.
    lowest = of_nominal("(min_over_time({0}[$__interval]) or {0})")
    # A lost phase leaves up to 58% between itself and each of the others.
    is_live = f"({lowest} >= bool {by_kind(0.5, 0.65)})"
    return panels.timeline(
        "Phase loss",
        "Red below half of nominal. So is an unwired phase, on a meter that reports it as 0 V.",
        ("Live", "Lost"),
        is_live,
        "All phases",
        PHASE_LEGEND,
    )


def time_in_band() -> bargauge.Panel:
    share = f"avg_over_time((abs({of_nominal()} - 1) <= bool {BAND})[$__range:$__interval])"
    panel = panels.ranking(
        "Time within ±10%",
        "The ten worst phases, by the share of about a thousand moments in the range that were in band.",
        "percentunit",
        at_end(f"sort(bottomk(10, {share}))", PHASE_LEGEND),
    )
    return panel.max(1).decimals(1).thresholds(colours("text", (0, "red"), (0.95, "yellow"), (1, "green")))


def unbalance(phases: str, by: str) -> str:
    """By one formula for every make. A meter's own figure can be twice this."""
    mean = f"(avg by ({by}) ({phases}) > 0)"
    worked_out = f"max by ({by}) (abs({phases} / on ({by}) group_left () {mean} - 1))"
    return f"({worked_out} and count by ({by}) ({phases}) == 3)"


def balance() -> list[timeseries.Panel]:
    description = f"The largest distance of three phases from their mean, over that mean. {WORST}"
    currents = f"max by ({CIRCUIT}, phase) ({series('phase_current_amperes', CHOSEN)})"
    volts = over_time(highest(unbalance(supply_volts(), METER), METER), METER_LEGEND)
    amperes = over_time(named(highest(unbalance(currents, CIRCUIT))), CIRCUIT_LEGEND)
    return [
        with_limits(
            graph("Voltage unbalance", description, "percentunit", volts).min(0),
            colours("transparent", (0.03, "red")),
        ),
        graph("Current unbalance", description, "percentunit", amperes).min(0),
    ]


def distortion(quantity: str) -> timeseries.Panel:
    by = METER if quantity == "voltage" else CIRCUIT
    thd = highest(f"max by ({by}) ({series(f'phase_{quantity}_thd_ratio', CHOSEN)})", by)
    description = f"Total harmonic distortion, in the worst phase. {WORST}"
    return graph(
        f"{quantity.capitalize()} THD",
        description,
        "percentunit",
        over_time(named(thd) if by == CIRCUIT else thd, CIRCUIT_LEGEND),
    ).min(0)


def spectrum(quantity: str) -> barchart.Panel:
    harmonics = series(f"phase_{quantity}_harmonic_ratio", CHOSEN, 'order!="1"')
    # Orders sort as text, so 3 becomes 03.
    padded = f'label_replace(max by (order, phase) ({harmonics}), "order", "0$1", "order", "([0-9])")'
    panel = panels.columns(
        f"{quantity.capitalize()} harmonics",
        "By order, the highest among the chosen meters now. Needs the harmonics group.",
        "percentunit",
        rows(padded),
    )
    by_order = transformation("sortBy", sort=[{"field": "order"}])
    by_phase = transformation(
        "groupingToMatrix", rowField="order", columnField="phase", valueField="Value", emptyValue="null"
    )
    return panels.of_the_present(panel.transformations([by_order, by_phase]))


def build() -> Dashboard:
    # A meter with no voltage reads 0.
    hertz = f"({series('frequency_hertz', CHOSEN)} > 0)"
    frequency = graph(
        "Frequency",
        "At the highest and the lowest meter.",
        "hertz",
        over_time(f"max{hertz}", "Highest"),
        over_time(f"min{hertz}", "Lowest"),
    )
    losses = f"max by ({METER}) ({series('phase_losses_total', CHOSEN)})"
    counted = graph(
        "Phase losses counted by the meter",
        "The meter's own running count, where it keeps one. It includes losses between polls.",
        "none",
        over_time(highest(losses, METER), METER_LEGEND),
    )
    return board(
        "Power quality",
        "Voltage, frequency, unbalance, harmonics and phase loss.",
        uid="meter-power-quality",
        since="now-24h",
        refresh="1m",
        variables=[
            variables.any_of("meter", series("up", JOB)),
            variables.any_of("circuit", series("circuit_info", CHOSEN_METERS)),
            variables.typed("nominal", "Nominal volts", "230", "From phase to neutral: 230 for 400 V."),
            variables.own_labels(),
        ],
        sections={
            "Voltage": [
                extreme("Lowest voltage", "min", "bottomk"),
                extreme("Highest voltage", "max", "topk"),
                voltage(),
                time_in_band(),
                phase_loss(),
                frequency.decimals(2),
                counted.decimals(0),
            ],
            "Unbalance": balance(),
            "Harmonics": [panel(kind) for panel in (distortion, spectrum) for kind in ("voltage", "current")],
        },
    )
