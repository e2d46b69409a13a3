"""What a meter would measure on a load: every reading follows from P, Q and the supply's voltage."""

import cmath
import math
import re
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from statistics import fmean

from exporter.profiles.vocabulary import PREFIX, READINGS, Metric
from exporter.simulator.loads import DAY, INSTALLED, KNOT, MONDAY, PHASES, SATURDAY, WEEK, Curve, Load, Week

_DEMAND_PERIOD, _DC_VOLTS = 900, 600
# Tariff 1 is by day and tariff 2 by night.
_DAY_TARIFF = range(7 * 3600, 23 * 3600)
_KINDS: dict[str, Callable[[complex], float]] = {
    "active": lambda power: power.real,
    "reactive": lambda power: power.imag,
    "apparent": abs,
}
_ENERGY = re.compile(r"(?:tariff_|billing_|partial_)?(active|reactive|apparent)_energy_(exported)?")
_DEMAND = re.compile(r"(?:tariff_|billing_)?(.+?)(_exported)?_demand(?:_(max|min))?.*(_[a-z]+)")
_HARMONICS = {1: 1.0, 3: 0.5, 5: 0.7, 7: 0.4, 9: 0.1, 11: 0.25, 13: 0.15}
_DISTORTION = {"voltage": 0.022, "current": 0.09}
_LOGGED_DAYS_AGO = {"logger_first_day_timestamp_seconds": 200, "logger_last_day_timestamp_seconds": 1}
_CONSTANTS = {
    "rotation_correct": 1,
    "logger_running": 1,
    "logger_overwriting": 1,
    "logger_capacity_seconds": 200 * DAY,
    "logger_elapsed_seconds": 200 * DAY,
    "maintenance_due_seconds": 1200 * 3600,
    "active_tariff_profile": 1,
    "modem_signal_dbm": -71,
    "modem_registered": 1,
}


def voltage(phase: int, time: float) -> complex:
    swing = 2.5 * math.sin(2 * math.pi * time / DAY + 1) + 0.6 * math.sin(time / 47 + phase)
    return cmath.rect((231.2, 229.6, 230.5)[phase] + swing, -2 * math.pi / 3 * phase)


def tariff_at(time: float) -> int:
    return 1 if int(time % DAY) in _DAY_TARIFF else 2


def _counted(label: str) -> int:
    """A user's profile may name a tariff in words."""
    return int(label) if label.isdecimal() else 1


class Circuit:
    def __init__(self, load: Load) -> None:
        self.load = load
        self._energies: dict[tuple[str, bool, int], Week] = {}
        self._extremes: dict[object, list[tuple[float, int]]] = {}

    def power(self, time: float) -> complex:
        return sum((self.load.power(phase, time) for phase in PHASES), 0j)

    @cached_property
    def _days(self) -> list[list[complex]]:
        """The power at each minute of a workday, and of a day of the weekend."""
        return [[self.power(day + second) for second in range(0, DAY, KNOT)] for day in (MONDAY, SATURDAY)]

    def energy(self, time: float, kind: str = "active", is_export: bool = False, tariff: int = 0) -> float:
        """In Wh, varh or VAh since the installation; under one tariff, or under all for 0."""
        if (kind, is_export, tariff) not in self._energies:

            def flow(day: list[complex], second: float) -> float:
                power = _KINDS[kind](day[int(second // KNOT)]) * (-1 if is_export else 1)
                return max(0.0, power) if tariff in (0, tariff_at(second)) else 0.0

            self._energies[kind, is_export, tariff] = Week(*(Curve(partial(flow, day)) for day in self._days))
        return self._energies[kind, is_export, tariff].hours(time)

    def reading(self, metric: Metric, labels: Mapping[str, str], time: float) -> float:
        name = metric.name.removeprefix(PREFIX)
        if READINGS.get(name) is not metric:
            if metric.clock:
                return INSTALLED
            # Nothing is known of a user's own metric, but that a counter rises.
            return (time - INSTALLED) // 3600 if metric.type == "counter" else 1
        phase = int((labels.get("phase") or labels.get("line") or "L1")[1]) - 1
        if found := _ENERGY.match(name):
            return self.energy(time, found[1], bool(found[2]), _counted(labels.get("tariff", "0")))
        if metric.group in ("demand", "tariffs") and (
            found := _DEMAND.fullmatch(name.replace("_max_", "_demand_max_", "demand" not in name))
        ):
            return self._demand(found, phase, time)
        if metric.group == "harmonics":
            order = _counted(labels["order"])
            return _HARMONICS.get(order, 0) * (1 if order == 1 else _DISTORTION[name.split("_")[1]])
        if metric.group == "power":
            return self._instant(name.rpartition("_")[0], phase, time)
        return self._quality(name, phase, time) if metric.group == "quality" else self._status(name, time)

    def _current(self, phase: int, time: float) -> complex:
        return (self.load.power(phase, time) / voltage(phase, time)).conjugate()

    def _instant(self, quantity: str, phase: int, time: float) -> float:
        if quantity.startswith("average_"):
            each = quantity.removeprefix("average_").replace("current", "phase_current")
            return fmean(self._instant(each, phase, time) for phase in PHASES)
        power = self.load.power(phase, time) if quantity.startswith("phase_") else self.power(time)
        match quantity.removeprefix("phase_").removesuffix("_power"):
            case "power_factor":
                return power.real / abs(power) if power else 1
            case "voltage":
                return abs(voltage(phase, time))
            case "line_voltage":
                return abs(voltage(phase, time) - voltage((phase + 1) % 3, time))
            case "current":
                return abs(self._current(phase, time))
            case "neutral_current":
                return abs(sum(self._current(phase, time) for phase in PHASES))
            case "frequency":
                return 50 + 0.04 * math.sin(time / 31)
            case "dc_voltage":
                return _DC_VOLTS
            case "dc_current":
                return power.real / _DC_VOLTS
            case kind:
                return _KINDS[kind](power)

    def _demand(self, found: re.Match[str], phase: int, time: float) -> float:
        quantity, is_export, extreme, unit = found.groups()

        def at(moment: float) -> float:
            return max(0.0, self._instant(quantity, phase, moment) * (-1 if is_export else 1))

        if not extreme:
            return fmean(at(time - back) for back in range(0, _DEMAND_PERIOD, 5 * KNOT))
        if (key := (quantity, is_export, phase)) not in self._extremes:
            moments = (day + second for day in (MONDAY, SATURDAY) for second in range(0, DAY, 5 * KNOT))
            self._extremes[key] = sorted((at(moment), moment) for moment in moments)
        value, moment = self._extremes[key][0 if extreme == "min" else -1]
        return time - (time - moment) % WEEK if unit == "_seconds" else value

    def _quality(self, name: str, phase: int, time: float) -> float:
        quantity = "current" if "current" in name else "voltage"
        phasor = self._current(phase, time) if quantity == "current" else voltage(phase, time)
        power = self.load.power(phase, time) if name.startswith("phase_") else self.power(time)
        distortion = _DISTORTION[quantity] * math.hypot(*list(_HARMONICS.values())[1:])
        if "unbalance" in name:
            each = "line_voltage" if name.startswith("line") else f"phase_{quantity}"
            sizes = [self._instant(each, phase, time) for phase in PHASES]
            return max(abs(size - fmean(sizes)) for size in sizes) / (fmean(sizes) or 1)
        by_word = {
            "thd": distortion,
            "distortion": distortion * abs(phasor),
            "crest": math.sqrt(2) * (1 + distortion),
            "phasor": abs(phasor),
            "power_factor": power.real / abs(power) if power else 1,
            "power_angle": math.degrees(cmath.phase(power)),
            "angle": math.degrees(cmath.phase(phasor)),
        }
        return next(value for word, value in by_word.items() if word in name)

    def _status(self, name: str, time: float) -> float:
        if name in _LOGGED_DAYS_AGO:
            return (time // DAY - _LOGGED_DAYS_AGO[name]) * DAY
        if name.startswith("dc_charge"):
            return self.energy(time, is_export="exported" in name) * 3600 / _DC_VOLTS
        moving = {
            "active_tariff": tariff_at(time),
            "clock_offset_seconds": time // 1,
            "run_seconds_total": time - INSTALLED,
            "partial_run_seconds_total": time - INSTALLED,
            "temperature_celsius": 24 + 3 * math.sin(2 * math.pi * time / DAY - 2),
            "demand_subinterval_elapsed_seconds": time % _DEMAND_PERIOD,
            "demand_subintervals_total": (time - INSTALLED) // _DEMAND_PERIOD,
        }
        return INSTALLED if name.endswith("timestamp_seconds") else (moving | _CONSTANTS).get(name, 0)
