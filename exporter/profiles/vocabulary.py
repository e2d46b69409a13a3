"""The metrics that every vendor's readings are served under."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Literal, get_args

Group = Literal["power", "energy", "demand", "quality", "harmonics", "tariffs", "status", "phase_energy"]
GROUPS: tuple[Group, ...] = get_args(Group)
FAST_GROUPS = frozenset({"power", "energy"})
DEFAULT_GROUPS = frozenset(GROUPS) - {"harmonics", "phase_energy"}
PREFIX = "meter_"

# Labels whose values have names. Any other label that a point repeats over counts from 1.
LABEL_VALUES = {"phase": ("L1", "L2", "L3"), "line": ("L1-L2", "L2-L3", "L3-L1")}
LABEL_NAME = re.compile(r"(?!__)[a-zA-Z_][a-zA-Z0-9_]*")
METRIC_NAME = re.compile(r"[a-zA-Z_:][a-zA-Z0-9_:]*")


@dataclass(frozen=True)
class Metric:
    name: str
    type: Literal["gauge", "counter"]
    help: str
    group: str
    labels: tuple[str, ...] = ()
    # The register holds the meter's local time: serve it as Unix time, or as its distance from now.
    clock: Literal["instant", "offset"] | None = None


def _metric(group: str, name: str, help: str, *labels: str) -> Metric:
    """A metric whose type, and phase or line label, follow from its name."""
    by_name = [label for label in LABEL_VALUES if name.startswith(f"{label}_")]
    kind: Literal["gauge", "counter"] = "counter" if name.endswith("_total") else "gauge"
    clock: Literal["instant"] | None = "instant" if name.endswith("_timestamp_seconds") else None
    return Metric(PREFIX + name, kind, help[0].upper() + help[1:] + ".", group, (*by_name, *labels), clock)


_POWERS = (("active", "watts"), ("reactive", "vars"), ("apparent", "voltamperes"))
_ENERGY_UNITS = {"active": "watthours", "reactive": "varhours", "apparent": "voltamperehours"}
_PHASE_QUANTITIES = (("voltage", "volts"), ("current", "amperes"))


def _power() -> Iterator[tuple[str, ...]]:
    for kind, unit in _POWERS:
        yield f"{kind}_power_{unit}", f"{kind} power, all phases together"
        yield f"phase_{kind}_power_{unit}", f"{kind} power of one phase"
    yield "power_factor_ratio", "power factor, all phases together, with the meter's own sign"
    yield "phase_power_factor_ratio", "power factor of one phase, with the meter's own sign"
    yield "phase_voltage_volts", "voltage from a phase to neutral"
    yield "line_voltage_volts", "voltage between two phases"
    yield "phase_current_amperes", "current in one phase"
    yield "neutral_current_amperes", "current in the neutral"
    yield "average_phase_voltage_volts", "mean of the voltages from phase to neutral"
    yield "average_line_voltage_volts", "mean of the voltages between phases"
    yield "average_current_amperes", "mean of the phase currents"
    yield "frequency_hertz", "supply frequency"
    yield "dc_voltage_volts", "DC voltage"
    yield "dc_current_amperes", "DC current, signed"


def _energy() -> Iterator[tuple[str, ...]]:
    yield "active_energy_imported_watthours_total", "active energy imported, as the meter counts it"
    yield "active_energy_exported_watthours_total", "active energy exported, as the meter counts it"
    yield "reactive_energy_imported_varhours_total", "reactive energy imported (inductive)"
    yield "reactive_energy_exported_varhours_total", "reactive energy exported (capacitive)"
    yield "apparent_energy_voltamperehours_total", "apparent energy"
    yield "dc_charge_imported_coulombs_total", "DC charge imported; 3600 C is 1 Ah"
    yield "dc_charge_exported_coulombs_total", "DC charge exported; 3600 C is 1 Ah"


def _net_energy_and_pulses() -> Iterator[tuple[str, ...]]:
    yield "active_energy_net_watthours", "active energy imported less exported, so it may fall"
    yield "reactive_energy_net_varhours", "reactive energy imported less exported, so it may fall"
    yield "pulses_total", "pulses counted at one of the meter's inputs", "input"
    yield "water_cubic_meters_total", "water, as counted at a pulse input"
    yield "gas_cubic_meters_total", "gas, as counted at a pulse input"


def _phase_energy() -> Iterator[tuple[str, ...]]:
    for kind, way in product(("active", "reactive"), ("imported", "exported")):
        yield f"phase_{kind}_energy_{way}_{_ENERGY_UNITS[kind]}_total", f"{kind} energy {way} on one phase"
    yield "phase_apparent_energy_voltamperehours_total", "apparent energy of one phase"


def _demands(stem: str, unit: str, what: str, *variants: str) -> Iterator[tuple[str, ...]]:
    """A demand, its maximum, and the named variants."""
    yield f"{stem}_demand_{unit}", f"{what}, averaged over the meter's demand period"
    yield f"{stem}_demand_max_{unit}", f"highest demand of {what} since the meter's last reset"
    helps = {
        "min": f"lowest demand of {what} since the meter's last reset",
        "accumulated": f"demand of {what} accumulated so far in this period",
        "predicted": f"demand of {what} that the meter predicts for this period",
        "subinterval": f"{what}, averaged over the sub-interval so far",
        "block": f"{what}, averaged over the last whole block",
    }
    for variant in variants:
        if variant == "time":
            yield f"{stem}_demand_max_timestamp_seconds", f"when the demand of {what} was highest"
        else:
            yield f"{stem}_demand_{variant}_{unit}", helps[variant]


def _demand() -> Iterator[tuple[str, ...]]:
    common = ("time", "accumulated", "predicted")
    for kind, unit in _POWERS[:2]:
        yield from _demands(f"{kind}_power", unit, f"{kind} power", "min", "subinterval", *common)
        yield from _demands(f"{kind}_power_exported", unit, f"exported {kind} power", *common)
    yield from _demands("apparent_power", "voltamperes", "apparent power", "min", *common)
    yield from _demands("phase_active_power", "watts", "a phase's active power", "min")
    for quantity, unit in _PHASE_QUANTITIES:
        yield from _demands(f"phase_{quantity}", unit, f"a phase's {quantity}", "min", "time")
        yield f"phase_{quantity}_max_{unit}", f"peak hold of a phase's {quantity}"
    yield from _demands("dc_current", "amperes", "DC current")


def _quality() -> Iterator[tuple[str, ...]]:
    for quantity, unit in _PHASE_QUANTITIES:
        yield f"phase_{quantity}_thd_ratio", f"total harmonic distortion of a phase's {quantity}"
        yield f"phase_{quantity}_distortion_{unit}", f"harmonic content of a phase's {quantity}, absolute"
        yield f"phase_{quantity}_crest_factor_ratio", f"peak over RMS of a phase's {quantity}"
        yield f"phase_{quantity}_phasor_{unit}", f"magnitude of a phase's {quantity} phasor"
        yield f"phase_{quantity}_angle_degrees", f"angle of a phase's {quantity} phasor"
        yield f"{quantity}_unbalance_ratio", f"unbalance of the phase {quantity}s, by the meter's own formula"
    yield "displacement_power_factor_ratio", "cos phi of the fundamental, all phases together"
    yield "phase_displacement_power_factor_ratio", "cos phi of the fundamental in one phase"
    yield "average_power_factor_ratio", "imported active energy over apparent energy"
    yield "power_angle_degrees", "angle between voltage and current, all phases together"
    yield "phase_power_angle_degrees", "angle between voltage and current in one phase"


def _harmonics() -> Iterator[tuple[str, ...]]:
    for quantity, _ in _PHASE_QUANTITIES:
        yield f"phase_{quantity}_harmonic_ratio", f"one harmonic of a phase's {quantity}", "order"


def _tariffs() -> Iterator[tuple[str, ...]]:
    yield "active_tariff", "number of the tariff in force, from 1"
    yield "active_tariff_profile", "number of the daily tariff profile in force, from 1"
    for kind, unit in _POWERS:
        energy, power = f"{kind}_energy_{_ENERGY_UNITS[kind]}_total", f"{kind}_power_demand_max"
        yield f"tariff_{energy}", f"{kind} energy counted under one tariff", "tariff"
        yield f"tariff_{power}_{unit}", f"highest demand of {kind} power under one tariff", "tariff"
        yield f"tariff_{power}_timestamp_seconds", f"when a tariff's {kind} demand was highest", "tariff"
        yield f"billing_{energy}", f"{kind} energy in a billing register", "register"
        what = f"a billing register's {kind} power"
        for row in _demands(f"billing_{kind}_power", unit, what, "time", "accumulated", "block"):
            yield *row, "register"
    yield "tariff_active_energy_exported_watthours_total", "active energy exported under one tariff", "tariff"
    yield (
        "tariff_reactive_energy_exported_varhours_total",
        "reactive energy exported under one tariff",
        "tariff",
    )


def _status() -> Iterator[tuple[str, ...]]:
    yield "temperature_celsius", "temperature at the meter"
    yield "phase_loss_latched", "1 if the meter has latched the loss of a phase"
    yield "last_phase_loss_timestamp_seconds", "when a phase was last lost"
    yield "last_restart_timestamp_seconds", "when the meter last restarted"
    yield "last_energy_reset_timestamp_seconds", "when the energy total was last reset"
    yield "energy_resets_total", "resets of the energy total, as the meter counts them"
    yield "active_power_demand_resets_total", "resets of the highest active demand"
    yield "reactive_power_demand_resets_total", "resets of the highest reactive demand"
    yield "demand_subintervals_total", "demand sub-intervals that have ended"
    yield "demand_subinterval_elapsed_seconds", "time so far in the present demand sub-interval"
    yield "partial_active_energy_imported_watthours_total", "active energy on the resettable trip counter"
    yield "run_seconds_total", "time that the load has run"
    yield "partial_run_seconds_total", "time that the load has run, on the resettable trip counter"
    yield "maintenance_due_seconds", "run time left until maintenance"
    yield "rotation_correct", "1 if the phase sequence is L1, L2, L3; 0 if it is reversed"
    yield "alarm_contact_closed", "1 if an alarm contact is closed", "contact"
    yield "setpoint_operated", "1 while a setpoint is operated", "setpoint"
    yield "setpoint_latched", "1 if a setpoint has operated since its alarm was last cleared", "setpoint"
    yield "diagnostic_latched", "1 if the meter's self-check has latched this flag", "flag"
    yield "logger_running", "1 if the meter's own energy logger is running"
    yield "logger_overwriting", "1 if the logger is full and overwrites its oldest days"
    yield "logger_elapsed_seconds", "whole days logged since the logger was started"
    yield "logger_first_day_timestamp_seconds", "start of the earliest day in the logger"
    yield "logger_last_day_timestamp_seconds", "start of the latest day in the logger"
    yield "logger_capacity_seconds", "time that the logger can hold"
    yield "daylight_saving_active", "1 if the meter holds that daylight saving applies"
    yield "modem_signal_dbm", "received signal strength of the meter's modem"
    yield "modem_registered", "1 if the meter's modem is registered on its network"
    yield "client_connections_total", "connections that the meter made to a server", "client"
    yield (
        "client_connection_failures_total",
        "connections to a server that the meter failed to make",
        "client",
    )


def _readings() -> Iterator[Metric]:
    tables = (_power, _energy, _demand, _quality, _harmonics, _tariffs, _status, _phase_energy)
    for group, rows in zip(GROUPS, tables, strict=True):
        yield from (_metric(group, *row) for row in rows())
    yield from (_metric("energy", *row) for row in _net_energy_and_pulses())
    # The first two are not by line or by phase, whatever their names begin with.
    unbalance = "Unbalance of the voltages between phases, by the meter's own formula."
    yield Metric(PREFIX + "line_voltage_unbalance_ratio", "gauge", unbalance, "quality")
    yield Metric(PREFIX + "phase_losses_total", "counter", "Losses of any phase.", "status")
    offset = "How far the meter's clock is ahead of the exporter's."
    yield Metric(PREFIX + "clock_offset_seconds", "gauge", offset, "status", clock="offset")


READINGS = {metric.name.removeprefix(PREFIX): metric for metric in _readings()}
# A user's profile may have taken these names before the vocabulary did, so they are not reserved.
UNRESERVED = frozenset(READINGS[name] for name, *_ in (*_net_energy_and_pulses(), *_phase_energy()))
