"""From a point's raw value to its reading, with no rounding and no binary noise."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from exporter.profiles.corrections import CorrectedPoint
from exporter.profiles.formula import Formula, Lookup, NoValue, exact
from exporter.profiles.model import Point

_LARGEST_SCALE = 10**30


class Scaling(NamedTuple):
    scale: Fraction
    offset: Fraction
    # The reading, or NaN if the raw value is one that the meter cannot mean.
    apply: Callable[[Any], float]
    # About the least by which the reading can change.
    resolution: float


def scaling(point: Point, lookup: Lookup) -> Scaling | None:
    """The point's scaling under the meter's settings, or None if they give no usable one."""
    try:
        return _scaling(point, lookup)
    except (NoValue, ArithmeticError, TypeError, ValueError):
        return None


def _scaling(point: Point, lookup: Lookup) -> Scaling:
    def number(formula: Formula | None, default: int = 0) -> Fraction:
        return Fraction(formula(lookup) + 0 if formula else default)

    scale, offset = number(point.scale, 1), number(point.offset)
    low: float = 0 if point.metric.type == "counter" and not point.offset and scale > 0 else -math.inf
    high = math.inf
    if point.rollover:
        wrap = number(point.rollover)
        high = math.nextafter(wrap, 0) if point.field.is_float else math.ceil(wrap) - 1
    if point.valid:
        least, most = map(number, point.valid)
        low, high = max(low, _plain(least)), min(high, _plain(most))
        if point.span:
            bottom, top = (number(end) * scale for end in point.span)
            scale = (top - bottom) / (most - least)
            offset = bottom - least * scale
    if not 0 < abs(scale) < _LARGEST_SCALE or abs(offset) > _LARGEST_SCALE or low > high:
        raise ValueError("no meter has this scale")
    if isinstance(point, CorrectedPoint):
        scale, offset = scale * point.factor, offset * point.factor
    resolution = float(abs(scale)) / (10 if point.field.is_float else 1)
    if point.value:
        apply = _by_formula(point.value, lookup, scale, offset, low, high)
    else:
        apply = _linear(scale, offset, low, high, point.field.is_float)
    if point.metric.type == "counter" and (point.value or offset or scale < 0):
        apply = _never_negative(apply)
    return Scaling(scale, offset, apply, resolution)


def _never_negative(apply: Callable[[Any], float]) -> Callable[[Any], float]:
    return lambda raw: value if (value := apply(raw)) >= 0 else math.nan


def _plain(number: Fraction) -> float:
    """A float cannot tell the largest 64-bit values apart."""
    return int(number) if number.denominator == 1 else float(number)


def _linear(
    scale: Fraction, offset: Fraction, low: float, high: float, is_float: bool
) -> Callable[[Any], float]:
    # Python rounds a quotient of whole numbers correctly, so 2301 / 10 prints as 230.1.
    divisor = math.lcm(scale.denominator, offset.denominator)
    factor, addend, nan = int(scale * divisor), int(offset * divisor), math.nan

    def of_float(raw: float) -> float:
        if not (low <= raw <= high and abs(raw) < 1e200):
            return nan
        above, below = Decimal(repr(raw)).as_integer_ratio()
        return (above * factor + addend * below) / (below * divisor)

    if is_float:
        return of_float
    if divisor == 1:
        return lambda raw: raw * factor + addend if low <= raw <= high else nan
    return lambda raw: (raw * factor + addend) / divisor if low <= raw <= high else nan


def _by_formula(
    value: Formula, lookup: Lookup, scale: Fraction, offset: Fraction, low: float, high: float
) -> Callable[[Any], float]:
    def apply(raw: float) -> float:
        if not low <= raw <= high:
            return math.nan
        try:
            return float(value(lambda name: exact(raw) if name == "raw" else lookup(name)) * scale + offset)
        except (NoValue, ArithmeticError, TypeError):
            return math.nan

    return apply
