"""Where the readings are in each SunSpec model. Offsets count from the model's ID register."""

from typing import Literal, NamedTuple

from exporter.registers.fields import TypeName

Kind = Literal["meter", "inverter", "der"]


class Row(NamedTuple):
    """A reading, or with three offsets one for each phase or line."""

    metric: str
    offsets: tuple[int, ...]
    type: TypeName
    # The offset of its scale factor. A float has none.
    scale: int | None = None
    # How far on a second total is that belongs to the same sum.
    plus: int = 0


class Model(NamedTuple):
    kind: Kind
    length: int
    phases: int
    rows: tuple[Row, ...]

    def row(self, metric: str) -> Row:
        return next(row for row in self.rows if row.metric == metric)

    @property
    def has_floats(self) -> bool:
        return self.row("active_power_watts").type == "f32"


def _by_phase(metric: str, total: int, type: TypeName, scale: int | None = None, plus: int = 0) -> list[Row]:
    """A total, and the three phases that follow it."""
    step = 1 if type == "i16" else 2
    phases = (total + step, total + 2 * step, total + 3 * step)
    return [Row(metric, (total,), type, scale, plus), Row(f"phase_{metric}", phases, type, scale, plus)]


_METER = (
    Row("phase_current_amperes", (3, 4, 5), "i16", 6),
    Row("average_phase_voltage_volts", (7,), "i16", 15),
    Row("phase_voltage_volts", (8, 9, 10), "i16", 15),
    Row("average_line_voltage_volts", (11,), "i16", 15),
    Row("line_voltage_volts", (12, 13, 14), "i16", 15),
    Row("frequency_hertz", (16,), "i16", 17),
    *_by_phase("active_power_watts", 18, "i16", 22),
    *_by_phase("apparent_power_voltamperes", 23, "i16", 27),
    *_by_phase("reactive_power_vars", 28, "i16", 32),
    *_by_phase("power_factor_ratio", 33, "i16", 37),
    *_by_phase("active_energy_exported_watthours_total", 38, "u32", 54),
    *_by_phase("active_energy_imported_watthours_total", 46, "u32", 54),
    *_by_phase("apparent_energy_voltamperehours_total", 55, "u32", 71, plus=8),
    *_by_phase("reactive_energy_imported_varhours_total", 72, "u32", 104, plus=8),
    *_by_phase("reactive_energy_exported_varhours_total", 88, "u32", 104, plus=8),
)
_FLOAT_METER = (
    Row("phase_current_amperes", (4, 6, 8), "f32"),
    Row("average_phase_voltage_volts", (10,), "f32"),
    Row("phase_voltage_volts", (12, 14, 16), "f32"),
    Row("average_line_voltage_volts", (18,), "f32"),
    Row("line_voltage_volts", (20, 22, 24), "f32"),
    Row("frequency_hertz", (26,), "f32"),
    *_by_phase("active_power_watts", 28, "f32"),
    *_by_phase("apparent_power_voltamperes", 36, "f32"),
    *_by_phase("reactive_power_vars", 44, "f32"),
    *_by_phase("power_factor_ratio", 52, "f32"),
    *_by_phase("active_energy_exported_watthours_total", 60, "f32"),
    *_by_phase("active_energy_imported_watthours_total", 68, "f32"),
    *_by_phase("apparent_energy_voltamperehours_total", 76, "f32", plus=8),
    *_by_phase("reactive_energy_imported_varhours_total", 92, "f32", plus=8),
    *_by_phase("reactive_energy_exported_varhours_total", 108, "f32", plus=8),
)
_INVERTER = (
    Row("phase_current_amperes", (3, 4, 5), "u16", 6),
    Row("line_voltage_volts", (7, 8, 9), "u16", 13),
    Row("phase_voltage_volts", (10, 11, 12), "u16", 13),
    Row("active_power_watts", (14,), "i16", 15),
    Row("frequency_hertz", (16,), "u16", 17),
    Row("apparent_power_voltamperes", (18,), "i16", 19),
    Row("reactive_power_vars", (20,), "i16", 21),
    Row("power_factor_ratio", (22,), "i16", 23),
    Row("active_energy_exported_watthours_total", (24,), "u32", 26),
    Row("dc_current_amperes", (27,), "u16", 28),
    Row("dc_voltage_volts", (29,), "u16", 30),
    Row("inverter_dc_power_watts", (31,), "i16", 32),
    Row("temperature_celsius", (33,), "i16", 37),
    Row("inverter_heat_sink_temperature_celsius", (34,), "i16", 37),
    Row("inverter_state", (38,), "u16"),
)
_FLOAT_INVERTER = (
    Row("phase_current_amperes", (4, 6, 8), "f32"),
    Row("line_voltage_volts", (10, 12, 14), "f32"),
    Row("phase_voltage_volts", (16, 18, 20), "f32"),
    Row("active_power_watts", (22,), "f32"),
    Row("frequency_hertz", (24,), "f32"),
    Row("apparent_power_voltamperes", (26,), "f32"),
    Row("reactive_power_vars", (28,), "f32"),
    Row("power_factor_ratio", (30,), "f32"),
    Row("active_energy_exported_watthours_total", (32,), "f32"),
    Row("dc_current_amperes", (34,), "f32"),
    Row("dc_voltage_volts", (36,), "f32"),
    Row("inverter_dc_power_watts", (38,), "f32"),
    Row("temperature_celsius", (40,), "f32"),
    Row("inverter_heat_sink_temperature_celsius", (42,), "f32"),
    Row("inverter_state", (48,), "u16"),
)
_DER = (
    Row("inverter_state", (4,), "u16"),
    Row("active_power_watts", (10,), "i16", 116),
    Row("apparent_power_voltamperes", (11,), "i16", 118),
    Row("reactive_power_vars", (12,), "i16", 119),
    Row("power_factor_ratio", (13,), "i16", 117),
    Row("average_line_voltage_volts", (15,), "u16", 114),
    Row("average_phase_voltage_volts", (16,), "u16", 114),
    Row("frequency_hertz", (17,), "u32", 115),
    Row("active_energy_exported_watthours_total", (19,), "u64", 120),
    Row("active_energy_imported_watthours_total", (23,), "u64", 120),
    Row("reactive_energy_exported_varhours_total", (27,), "u64", 121),
    Row("reactive_energy_imported_varhours_total", (31,), "u64", 121),
    Row("temperature_celsius", (36,), "i16", 122),
    Row("inverter_heat_sink_temperature_celsius", (37,), "i16", 122),
    Row("phase_active_power_watts", (41, 64, 87), "i16", 116),
    Row("phase_apparent_power_voltamperes", (42, 65, 88), "i16", 118),
    Row("phase_reactive_power_vars", (43, 66, 89), "i16", 119),
    Row("phase_power_factor_ratio", (44, 67, 90), "i16", 117),
    Row("phase_current_amperes", (45, 68, 91), "i16", 113),
    Row("line_voltage_volts", (46, 69, 92), "u16", 114),
    Row("phase_voltage_volts", (47, 70, 93), "u16", 114),
    Row("phase_active_energy_exported_watthours_total", (48, 71, 94), "u64", 120),
    Row("phase_active_energy_imported_watthours_total", (52, 75, 98), "u64", 120),
    Row("phase_reactive_energy_exported_varhours_total", (56, 79, 102), "u64", 121),
    Row("phase_reactive_energy_imported_varhours_total", (60, 83, 106), "u64", 121),
)

# The last digit of an ID: single-phase, split-phase, wye, delta.
_PHASES = {1: 1, 2: 2, 3: 3, 4: 3}
MODELS = {
    **{100 + digit: Model("inverter", 50, _PHASES[digit], _INVERTER) for digit in (1, 2, 3)},
    **{110 + digit: Model("inverter", 60, _PHASES[digit], _FLOAT_INVERTER) for digit in (1, 2, 3)},
    **{200 + digit: Model("meter", 105, phases, _METER) for digit, phases in _PHASES.items()},
    **{210 + digit: Model("meter", 124, phases, _FLOAT_METER) for digit, phases in _PHASES.items()},
    701: Model("der", 153, 3, _DER),
}

COMMON_ID = 1
# The texts of the common model: offset and length.
TEXTS = {"maker": (2, 16), "model": (18, 16), "options": (34, 8), "version": (42, 8), "serial": (50, 16)}

# Readings that only these models have: help and group.
OWN_METRICS = {
    "inverter_dc_power_watts": ("Power that an inverter takes from its DC side.", "power"),
    "inverter_heat_sink_temperature_celsius": ("Temperature of an inverter's heat sink.", "status"),
    "inverter_state": (
        "1 off, 2 sleeping, 3 starting, 4 running, 5 throttled, 6 shutting down, 7 fault, 8 standby.",
        "status",
    ),
}
