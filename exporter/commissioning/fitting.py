"""What kind of circuit it is, by the site file and by its own readings."""

from typing import NamedTuple

from exporter.commissioning.supply import Supply
from exporter.profiles.corrections import NONE, Correction


class Fitting(NamedTuple):
    """How the site file says that a circuit is fitted."""

    role: str = "load"
    correction: Correction = NONE
    # A generator or a battery is somewhere below it.
    feeds_a_source: bool = False


def has_source(supply: Supply, fitting: Fitting) -> bool:
    """Where a source cancels a load, or idles, mostly reactive power is left."""
    is_source = fitting.role in ("generation", "storage") or is_inverter(supply, fitting)
    return is_source or fitting.feeds_a_source


def is_inverter(supply: Supply, fitting: Fitting) -> bool:
    """It has no CT that could be turned. Most count only what they export."""
    imported, exported = totals_of(supply)
    only_exports = imported is None and exported is not None and not fitting.correction.is_reversed
    return only_exports or supply.get("inverter_state") is not None


def totals_of(supply: Supply) -> tuple[float | None, float | None]:
    name = "active_energy_{}_watthours_total"
    return supply.get(name.format("imported")), supply.get(name.format("exported"))
