"""Where makers depart from the SunSpec models, or settle what those leave open."""

import re
from dataclasses import dataclass
from typing import Literal

FactorUnit = Literal["percent", "ratio"]


@dataclass(frozen=True)
class Habits:
    # A meter model's power is positive while it exports.
    exports_positive: bool = False
    # What power factor is sent as. Otherwise each value is held against W / VA.
    inverter_factor: FactorUnit | None = None
    meter_factor: FactorUnit | None = None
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


_RATIO = Habits(inverter_factor="ratio", meter_factor="ratio")
# By the first word of the maker's name.
_HABITS = {
    "solaredge": Habits(True, inverter_factor="percent", fills_line_voltages=True, fills_der_phases=True),
    "wattnode": Habits(True, fills_line_voltages=True),
    "fronius": Habits(inverter_factor="percent", sends_zeros=True),
    "sma": Habits(inverter_factor="ratio", meter_factor="ratio", signed_currents=True),
    "kostal": Habits(inverter_factor="ratio", meter_factor="ratio", signed_totals=True, may_swap_floats=True),
    "tq": Habits(signed_totals=True),
    **dict.fromkeys(("fimer", "veris", "elkor", "accuenergy", "sungrow"), _RATIO),
}


def habits_of(maker: str) -> Habits:
    return _HABITS.get(re.split("[^a-z]", maker.lower())[0], Habits())


def has_unsigned_totals(model: str, version: str) -> bool:
    """Kostal's meter keeps to the model from firmware 2.6."""
    release = tuple(int(number) for number in re.findall("[0-9]+", version)[:2])
    return model.upper().startswith("KSEM") and release >= (2, 6)
