"""Put right what the meter does not know: its transformers' ratios, and that they face the wrong way."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import NamedTuple

from exporter.profiles.model import Point
from exporter.profiles.quantities import is_own, quantity_of
from exporter.profiles.vocabulary import PREFIX, READINGS, Metric

_OPPOSITES = (
    ("imported", "exported"),
    ("import", "export"),
    ("power_demand", "power_exported_demand"),
    ("tariff_active_energy_watthours", "tariff_active_energy_exported_watthours"),
    ("tariff_reactive_energy_varhours", "tariff_reactive_energy_exported_varhours"),
)
_ONE_WAY = ("import", "export", "billing_")
# These turn by half a circle, or are worked out from one direction only.
_SPOILED = ("power_angle_degrees", "current_angle_degrees", "average_power_factor_ratio")


class Correction(NamedTuple):
    ct_ratio: Fraction = Fraction(1)
    vt_ratio: Fraction = Fraction(1)
    is_reversed: bool = False


NONE = Correction()


@dataclass(frozen=True, eq=False)
class CorrectedPoint(Point):
    """Its reading is the profile's, times `factor`."""

    factor: Fraction = Fraction(1)


def corrected(
    metric: Metric, correction: Correction, beside: Iterable[Metric] = (), is_signed: bool = True
) -> tuple[Metric, Fraction] | None:
    """What a reading of `metric` truly is, and its factor; None if that cannot be had.

    `beside` are the meter's other metrics, and `is_signed` whether its register can go below zero.
    """
    ratio = _ratio(metric, correction)
    if not correction.is_reversed:
        return metric, ratio
    name, quantity = metric.name, quantity_of(metric)
    if name.endswith(_SPOILED):
        return None
    if "power_factor" in name:
        return metric, -ratio if is_signed else ratio
    if not (quantity and quantity.kind in ("power", "energy", "charge")) and "dc_current" not in name:
        # Of what has no direction, only the time of a demand's peak has an opposite.
        if opposite := _opposite(metric, beside):
            return opposite, ratio
        return None if "active_power_demand_max" in name else (metric, ratio)
    is_peak = "_max" in name or "_min" in name
    is_one_way = metric.type == "counter" or is_peak or any(word in name for word in _ONE_WAY)
    if is_own(metric) and quantity and quantity.kind == "energy":
        # Many an own total is typed as a gauge.
        is_one_way = is_one_way or "net" not in name.split("_")
    opposite = _opposite(metric, beside)
    if opposite and (is_one_way or not is_signed or opposite in beside):
        return opposite, ratio
    return None if is_one_way else (metric, -ratio)


def corrected_points(points: Iterable[Point], corrections: tuple[Correction, ...]) -> tuple[Point, ...]:
    """`corrections` are the unit's own, and then one for each load that it may be split into."""
    points = tuple(points)
    metrics = {point.metric for point in points}
    made = (_corrected_point(p, corrections[p.variables.get("load", 0)], metrics) for p in points)
    return tuple(point for point in made if point)


def lost_by_reversal(metrics: Iterable[Metric]) -> list[str]:
    """The names that a meter with these metrics serves, but not once it is `reversed`."""
    known = set(metrics)
    turned = (corrected(metric, Correction(is_reversed=True), known) for metric in known)
    return sorted({metric.name for metric in known} - {each[0].name for each in turned if each})


def of_unknown_unit(metrics: Iterable[Metric]) -> list[str]:
    """The names of a profile's own metrics that no correction touches, since they name no known unit."""
    return sorted({metric.name for metric in metrics if is_own(metric) and not quantity_of(metric)})


def _corrected_point(point: Point, correction: Correction, beside: set[Metric]) -> Point | None:
    is_signed = not point.field.type.startswith(("u", "bcd")) or bool(
        point.offset or point.span or point.value
    )
    if not (found := corrected(point.metric, correction, beside, is_signed)):
        return None
    if found == (point.metric, Fraction(1)):
        return point
    same = CorrectedPoint(**{each.name: getattr(point, each.name) for each in fields(Point)})
    return replace(same, metric=found[0], factor=found[1])


def _ratio(metric: Metric, correction: Correction) -> Fraction:
    if not (quantity := quantity_of(metric)):
        return Fraction(1)
    amperes = 1 if quantity.kind == "voltage" else correction.ct_ratio
    volts = 1 if quantity.kind in ("current", "charge") else correction.vt_ratio
    return Fraction(amperes * volts)


def _opposite(metric: Metric, beside: Iterable[Metric]) -> Metric | None:
    """The same reading for the other direction."""
    own = {each.name: each for each in beside}
    for pair in _OPPOSITES:
        for word, other in pair, pair[::-1]:
            name = metric.name.replace(word, other)
            found = own.get(name) if is_own(metric) else READINGS.get(name.removeprefix(PREFIX))
            if found and name != metric.name:
                return found
    return None
