"""Where makers depart from the SunSpec models, or settle what those leave open."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

FactorUnit = Literal["percent", "ratio"]


class FactorUnits(NamedTuple):
    """What each kind of model sends power factor as. With None, each value is held against W / VA."""

    meter: FactorUnit | None = None
    inverter: FactorUnit | None = None
    # Unlike the older models, 701 defines a ratio.
    der: FactorUnit | None = "ratio"


_UNKNOWN, _RATIO, _PERCENT = FactorUnits(), FactorUnits("ratio", "ratio"), FactorUnits(None, "percent", None)


@dataclass(frozen=True)
class Habits:
    # A meter model's power is positive while it exports.
    exports_positive: bool = False
    factor_units: FactorUnits = _UNKNOWN
    # An inverter's currents are int16, where the model says uint16.
    signed_currents: bool = False
    # A meter's totals are int32, and negative for export.
    signed_totals: bool = False
    # A setting of the device puts the low word of each float first.
    may_swap_floats: bool = False
    # A meter sends 0 or 0xFFFF for the line voltages that it lacks.
    fills_line_voltages: bool = False
    # Model 701 has 0xFFFF for the phase currents and power factors that it lacks.
    fills_der_phases: bool = False
    # An inverter now and then sends a model that is all zeros.
    sends_zeros: bool = False


# By the first word of the maker's name.
_HABITS = {
    "solaredge": Habits(
        exports_positive=True, factor_units=_PERCENT, fills_line_voltages=True, fills_der_phases=True
    ),
    "wattnode": Habits(exports_positive=True, fills_line_voltages=True),
    "fronius": Habits(factor_units=_PERCENT, sends_zeros=True),
    "sma": Habits(factor_units=_RATIO, signed_currents=True),
    "kostal": Habits(factor_units=_RATIO, signed_totals=True, may_swap_floats=True),
    "tq": Habits(signed_totals=True),
    **dict.fromkeys(("fimer", "veris", "elkor", "accuenergy", "sungrow"), Habits(factor_units=_RATIO)),
}


def habits_of(maker: str) -> Habits:
    return _HABITS.get(re.split("[^a-z]", maker.lower())[0], Habits())


def has_unsigned_totals(model: str, version: str) -> bool:
    """Kostal's meter keeps to the model from firmware 2.6."""
    release = tuple(int(number) for number in re.findall("[0-9]+", version)[:2])
    return model.upper().startswith("KSEM") and release >= (2, 6)
