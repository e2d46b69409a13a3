"""One poll as tables: a line for each meter, or all its readings with a column for each phase."""

from collections.abc import Sequence
from datetime import tzinfo

from exporter.cli.terminal import Terminal
from exporter.collector.meter import Meter
from exporter.commissioning.outcome import Outcome, Part, parts_of
from exporter.commissioning.problems import Kind, problems_of, state_of
from exporter.commissioning.tree import place_of
from exporter.profiles.units import human, power, title
from exporter.profiles.vocabulary import GROUPS, LABEL_VALUES, READINGS

_HEADINGS = ("Reading", *LABEL_VALUES["phase"], "Total")
_COLUMNS = {
    (label, value): at for label, values in LABEL_VALUES.items() for at, value in enumerate(values, 1)
}
_PLACES = {metric: place for place, metric in enumerate(READINGS.values())}
_TOTALS = [READINGS[f"active_energy_{way}_watthours_total"] for way in ("imported", "exported")]
STYLES = {Kind.DOWN: "bold red", Kind.WITHHELD: "yellow", Kind.WIRING: "bold yellow", Kind.NOTE: ""}


def show_summary(outcome: Outcome, terminal: Terminal) -> None:
    """One line for each meter and circuit, with its energy to the watt-hour."""
    rows = []
    for meter, parts in outcome.items():
        for part in parts[:1] if parts[0].error else parts:
            name = f"{place_of(meter.config.name, part.label)} {part.name}".rstrip()
            totals = {
                point.metric: human(point.metric, round(value))
                for point, value in part.values
                if point.metric in _TOTALS
            }
            watts = "" if part.watts is None else power(part.watts)
            rows.append([name, state_of(meter, part), watts, *(totals.get(each, "") for each in _TOTALS)])
    terminal.table(["Meter", "State", "Power", "Imported", "Exported"], rows, numbers_from=2)


def show_meter(
    meter: Meter, terminal: Terminal, parts: Sequence[Part] = (), first_down: dict[str, str] | None = None
) -> None:
    """`first_down` remembers where each cause was said, so that it is said once."""
    config, report = meter.config, meter.report
    facts = [f"{config.profile.name} at unit {config.unit} on {report.bus_name}"]
    facts += [f"{key} {value}" for key, value in report.info.items() if value]
    whole, *circuits = parts or parts_of(meter)
    first_down = {} if first_down is None else first_down
    for part in [whole] if whole.error else [whole, *circuits]:
        if part.label:
            terminal.say(f"{config.name} circuit {part.label}" + (part.name and f": {part.name}"), "bold")
        else:
            terminal.say(f"{config.name}: {', '.join(facts)}", "bold")
        place = place_of(config.name, part.label)
        if part.error:
            first = first_down.setdefault(str(part.error), place)
            terminal.say(f"Down: {part.error}" if first == place else f"Down, like {first}.", "bold red")
        terminal.table(_HEADINGS, _rows(part, config.timezone), numbers_from=1)
        for problem in problems_of(meter, part):
            if problem.kind is not Kind.DOWN:
                terminal.say(problem.sentence(), STYLES[problem.kind])
        terminal.say()


def _rows(part: Part, zone: tzinfo) -> list[list[str]]:
    rows: dict[str, list[str]] = {}
    in_order = sorted(
        part.values, key=lambda each: (GROUPS.index(each[0].group), _PLACES.get(each[0].metric, len(_PLACES)))
    )
    for point, value in in_order:
        column = next((_COLUMNS[label] for label in point.labels if label in _COLUMNS), -1)
        others = [f"{name} {text}" for name, text in point.labels if (name, text) not in _COLUMNS]
        between = " to the next phase" if "line" in point.metric.labels else ""
        name = ", ".join([title(point.metric) + between, *others])
        if name in rows and rows[name][column]:
            # A user's own metrics may differ only in their unit.
            name = ", ".join([point.metric.name, *others])
        rows.setdefault(name, [name, "", "", "", ""])[column] = human(point.metric, value, zone)
    return list(rows.values())
