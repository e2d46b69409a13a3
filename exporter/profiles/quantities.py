"""What a metric measures, told from the unit in its name, so that users' own metrics are known too."""

from functools import cache
from typing import Literal, NamedTuple

from exporter.profiles.vocabulary import PREFIX, READINGS, Metric

Kind = Literal["voltage", "current", "charge", "power", "apparent power", "energy", "apparent energy"]


class Quantity(NamedTuple):
    kind: Kind
    # One of the metric's units, in V, A, C, W or Wh.
    size: float = 1


# A lone a, v or w may be a phase, and mw may be milli or mega.
_WORDS: dict[Quantity, str] = {
    Quantity("voltage"): "volts volt",
    Quantity("voltage", 1e3): "kv kilovolts",
    Quantity("voltage", 1e-3): "mv millivolts",
    Quantity("current"): "amperes ampere amps",
    Quantity("current", 1e-3): "ma milliamperes milliamps",
    Quantity("charge"): "coulombs",
    Quantity("charge", 3600): "ah amperehours",
    Quantity("power"): "watts watt vars var",
    Quantity("power", 1e3): "kw kilowatts kilowatt kvar",
    Quantity("power", 1e6): "megawatts",
    Quantity("apparent power"): "voltamperes va",
    Quantity("apparent power", 1e3): "kva",
    Quantity("energy"): "watthours wh varhours varh",
    Quantity("energy", 1e3): "kwh kilowatthours kvarh",
    Quantity("energy", 1e6): "mwh megawatthours",
    Quantity("energy", 1 / 3600): "joules",
    Quantity("apparent energy"): "voltamperehours vah",
    Quantity("apparent energy", 1e3): "kvah",
}
_BY_WORD = {word: quantity for quantity, words in _WORDS.items() for word in words.split()}


@cache
def quantity_of(metric: Metric) -> Quantity | None:
    """None for a ratio, an angle, a frequency, a count, and any name without a known unit."""
    name = metric.name.lower().replace("_hours", "hours").replace("volt_amp", "voltamp")
    return next((_BY_WORD[word] for word in reversed(name.split("_")) if word in _BY_WORD), None)


def is_own(metric: Metric) -> bool:
    """Whether a profile brings it, rather than the vocabulary."""
    return READINGS.get(metric.name.removeprefix(PREFIX)) is not metric


@cache
def is_energy_total(metric: Metric) -> bool:
    """Whether it counts energy for the meter's life. A trip counter does not."""
    quantity = quantity_of(metric)
    is_energy = bool(quantity and quantity.kind.endswith("energy"))
    return is_energy and metric.type == "counter" and metric.group != "status"


def is_energy(metric: Metric) -> bool:
    """Whether it is the active energy of the whole load, be it counted one way or both."""
    quantity = quantity_of(metric)
    is_active = bool(quantity and quantity.kind == "energy") and "varh" not in metric.name.lower()
    return is_active and (metric.group == "energy" or is_own(metric))
