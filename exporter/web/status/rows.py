"""A meter or a circuit as one line of a table. It is a copy, since polls go on while a page is made."""

from dataclasses import dataclass
from urllib.parse import urlencode

from exporter.collector.meter import Meter
from exporter.collector.readings import Reading
from exporter.profiles.units import duration, human
from exporter.profiles.vocabulary import READINGS
from exporter.web.status.overhearing import Available, available_of
from exporter.web.status.states import State, age_of, sentence, state_of, withholdings
from exporter.web.status.trends import POWER, Trends, outline, readings_named

_IMPORTED = READINGS["active_energy_imported_watthours_total"].name
_EXPORTED = READINGS["active_energy_exported_watthours_total"].name


@dataclass(frozen=True)
class Row:
    name: str
    meter: str
    circuit: str
    link: str
    kind: str
    state: State
    earlier_error: str
    age: str
    power: str
    energy: str
    trend: str
    exported: str = ""
    # Empty for a load.
    role: str = ""
    labels: tuple[str, ...] = ()
    withheld: tuple[str, ...] = ()
    available: Available | None = None


def row_of(meter: Meter, circuit: str, trends: Trends) -> Row:
    config, report, state, age = meter.config, meter.report, state_of(meter, circuit), age_of(meter)
    has_recovered = report.last_error and not (circuit or report.errors)
    # A circuit's own last good poll is not recorded.
    has_age = age is not None and not (circuit and circuit in report.errors)
    return Row(
        name=name_of(meter, circuit),
        meter=config.name,
        circuit=circuit,
        link=link_to(meter, circuit),
        kind=f"{config.name} · circuit {circuit}"
        if circuit
        else f"{config.profile.name} · unit {config.unit}",
        state=state,
        earlier_error=sentence(report.last_error) if report.last_error and has_recovered else "",
        age=f"{duration(int(age or 0))} ago" if has_age else "",
        power=_shown(meter, circuit, POWER),
        energy=_shown(meter, circuit, _IMPORTED),
        trend=outline(trends.of(meter, circuit)),
        exported=_shown(meter, circuit, _EXPORTED),
        role=config.position_of(circuit).role.replace("load", ""),
        labels=labels_of(meter, circuit),
        withheld=tuple(state.problem for each, state in withholdings(meter) if each == circuit),
        available=None if circuit else available_of(meter),
    )


def labels_of(meter: Meter, circuit: str) -> tuple[str, ...]:
    """The user's own."""
    labels = meter.config.labels_of(circuit)
    return tuple(f"{name}={value}" for name, value in labels.items() if name not in ("meter", "circuit"))


def circuits_of(meter: Meter) -> list[str]:
    """Shorter numbers first, so that 10 follows 9."""
    return sorted(meter.report.names, key=lambda circuit: (len(circuit.partition(".")[0]), circuit))


def name_of(meter: Meter, circuit: str) -> str:
    return meter.report.names.get(circuit) or (f"Circuit {circuit}" if circuit else meter.config.name)


def link_to(meter: Meter, circuit: str = "") -> str:
    return link("meter", name=meter.config.name, circuit=circuit)


def link(path: str, **query: object) -> str:
    """Relative, so that it works behind a proxy that adds a prefix."""
    given = urlencode({key: value for key, value in query.items() if value}, errors="replace")
    return f"{path}?{given}" if given else path


def value_of(reading: Reading, meter: Meter) -> str:
    if reading.value is None:
        return "withheld" if reading.withheld and state_of(meter, reading.circuit).word != "down" else ""
    return human(reading.point.metric, reading.value, meter.config.timezone)


def _shown(meter: Meter, circuit: str, name: str) -> str:
    return next(
        (value_of(each, meter) for each in readings_named(meter, name) if each.circuit == circuit), ""
    )
