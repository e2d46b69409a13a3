"""What no supply can have. The limits are absolute, so 400 Hz, high voltage, DC and a dead supply pass."""

import math
from functools import cache
from typing import NamedTuple

from exporter.profiles.quantities import is_own, quantity_of
from exporter.profiles.vocabulary import Metric


class Limits(NamedTuple):
    kind: str
    low: float
    high: float


_NONE = Limits("", -math.inf, math.inf)
_BY_ENDING = {
    "_hertz": Limits("frequency", 0, 2000),
    # Rounding takes some meters a little past 1.
    "power_factor_ratio": Limits("power factor", -1.1, 1.1),
    "_degrees": Limits("angle", -720, 720),
    "_celsius": Limits("temperature", -273.15, 2000),
}
# A little beyond the highest line, the largest smelter, and the largest power station and its life's work.
_HIGHEST = {"voltage": 1.5e6, "current": 1e6, "power": 1e11, "energy": 1e16}


@cache
def limits_of(metric: Metric) -> Limits:
    """A profile's own metrics have none, since their meaning is not known for sure."""
    if is_own(metric):
        return _NONE
    quantity = quantity_of(metric)
    if (kind := quantity.kind.removeprefix("apparent ") if quantity else "") in _HIGHEST:
        return Limits(kind, -_HIGHEST[kind], _HIGHEST[kind])
    return next((limits for end, limits in _BY_ENDING.items() if metric.name.endswith(end)), _NONE)
