"""One meter or inverter model of a chain, as the settings and points of a profile."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from exporter.meters.sunspec.chain import Header
from exporter.meters.sunspec.makers import Habits
from exporter.meters.sunspec.models import MODELS, OWN_METRICS, Model, Row
from exporter.profiles.vocabulary import PREFIX
from exporter.registers.fields import Order, registers_of

Entry = dict[str, Any]

# What a device sends for "not implemented". A float's is NaN.
_NO_VALUE = {
    "i16": ["0x8000"],
    "u16": ["0xFFFF"],
    "u32": ["0xFFFFFFFF"],
    "u64": ["0xFFFFFFFFFFFFFFFF"],
    "f32": [],
}
# A meter model of the wrong length holds other things after its active energy.
_END_OF_ACTIVE_ENERGY = 55
_END_OF_DER_SCALES = 123
_LONGEST_READ = 125
MAINS_HERTZ, MAINS_VOLTS = (40, 70), (50, 1000)


@dataclass(frozen=True)
class Part:
    # 0 for the meter itself, and otherwise its circuit.
    number: int
    header: Header
    habits: Habits
    # None while the floats do not show it. Then none of them is served.
    order: Order | None = "ABCD"
    name: str = ""

    @property
    def model(self) -> Model:
        return MODELS[self.header.id]

    @property
    def size(self) -> int:
        """The registers from its ID on that may be read."""
        size = min(2 + self.header.length, _LONGEST_READ)
        is_cut = self.model.kind == "meter" and not self.model.has_floats and self.header.length < 105
        return min(size, _END_OF_ACTIVE_ENERGY) if is_cut else size

    def holds(self, row: Row) -> bool:
        if self.model.kind == "der" and self.size < _END_OF_DER_SCALES:
            return False
        return max(row.offsets[-1] + row.plus + registers_of(row.type), (row.scale or 0) + 1) <= self.size


class Description:
    """`is_unchanged` is a formula that holds while the model is where and as it was found."""

    def __init__(self, part: Part) -> None:
        self._part, self._model, self._habits = part, part.model, part.habits
        self.settings: dict[str, Entry] = {}
        header = self._setting("header", 0, type="u32")
        self.is_unchanged = f"{header} == {part.header.id << 16 | part.header.length}"
        if self._model.has_floats and self._habits.may_swap_floats:
            fit = self._fits(part.order) if part.order else f"{self._fits('ABCD')} == {self._fits('CDAB')}"
            self.is_unchanged += f" and {fit}"
        self.points = [point for row in self._model.rows if part.holds(row) for point in self._points(row)]

    def _setting(self, name: str, offset: int, **keys: Any) -> str:
        name = f"{name}_{self._part.number}"
        self.settings[name] = {"address": self._part.header.address + offset, **keys}
        return name

    def _fits(self, order: Order) -> str:
        """Whether the frequency, or else the voltage, is that of a supply in this word order."""
        hertz, volts = (
            self._setting(f"{name}_{order}", self._model.row(metric).offsets[0], type="f32", order=order)
            for name, metric in (("hz", "frequency_hertz"), ("v", "phase_voltage_volts"))
        )
        by_hertz = f"{MAINS_HERTZ[0]} <= {hertz} <= {MAINS_HERTZ[1]}"
        by_volts = f"known({volts}) and {MAINS_VOLTS[0]} <= {volts} <= {MAINS_VOLTS[1]}"
        return f"({by_hertz} if known({hertz}) and {hertz} else {by_volts})"

    def _scale(self, row: Row) -> str:
        if row.scale is None:
            return "1"
        return "10 ** " + self._setting(f"sf{row.scale}", row.scale, type="i16", valid=[-10, 10])

    def _points(self, row: Row) -> Iterator[Entry]:
        for index, offset in enumerate(row.offsets):
            address = self._part.header.address + offset
            point: Entry = {"address": address, "metric": _metric(row), "type": row.type}
            point |= {"scale": self._scale(row), "missing": self._missing(row, index)}
            if len(row.offsets) > 1:
                is_line = row.metric.startswith("line_")
                line = f"L{index + 1}-L{(index + 1) % 3 + 1}"
                point["labels"] = {"line": line} if is_line else {"phase": f"L{index + 1}"}
            if row.plus:
                point["plus"] = address + row.plus
            if row.type == "f32":
                point |= {"order": self._part.order} if self._part.order else {"when": "false"}
            yield point | self._meaning(row, index)

    def _missing(self, row: Row, index: int) -> list[str]:
        kind, habits, metric = self._model.kind, self._habits, row.metric
        if metric.endswith("_total") and kind != "der":
            # A total of 0 is "no value", and may last for hours. It must never pass for a reset.
            return ["0", "0x80000000"] if habits.signed_totals and row.type == "u32" else ["0"]
        missing = list(_NO_VALUE[row.type])
        if metric == "phase_current_amperes" and kind == "inverter" and habits.signed_currents:
            missing += ["0x8000"] if row.type == "u16" else []
        if kind == "der" and habits.fills_der_phases and re.search("phase_current|power_factor", metric):
            missing.append("0xFFFF")
        is_filled = kind == "meter" and habits.fills_line_voltages and "line_voltage" in metric
        if is_filled and row.type == "i16":
            missing.append("0xFFFF")
        # One or two phases have one voltage between lines.
        wired = 1 if metric.startswith("line_") and self._model.phases < 3 else self._model.phases
        is_mains = re.fullmatch("(phase|line)_voltage_volts|frequency_hertz", metric)
        if is_filled or index >= wired or (is_mains and kind == "inverter" and habits.sends_zeros):
            missing.append("0")
        return missing

    def _meaning(self, row: Row, index: int) -> Entry:
        """The keys that turn the device's number into the metric's."""
        kind, habits, metric = self._model.kind, self._habits, row.metric.removeprefix("phase_")
        if metric in ("active_power_watts", "reactive_power_vars"):
            is_reversed = kind != "meter" or habits.exports_positive
            return {"scale": f"-({self._scale(row)})"} if is_reversed else {}
        if metric == "current_amperes" and row.type == "u16":
            return {"type": "i16", "value": "abs(raw)"} if habits.signed_currents else {}
        if metric in ("current_amperes", "apparent_power_voltamperes"):
            return {"value": "abs(raw)"}
        if metric == "power_factor_ratio":
            return self._power_factor(row, index)
        if metric == "inverter_state":
            return {"valid": [0, 7], "offset": 1} if kind == "der" else {}
        if metric.endswith("_total") and kind == "meter" and habits.signed_totals and row.type == "u32":
            # Apparent energy would be the sum of a negative total and a positive one.
            size = f"min(raw % {2**32}, -raw % {2**32})"
            return {"when": "false"} if metric.startswith("apparent") else {"value": size}
        return {}

    def _power_factor(self, row: Row, index: int) -> Entry:
        scale, unit = self._scale(row), getattr(self._habits.factor_units, self._model.kind)
        most = f"{1.01 if unit == 'ratio' else 101} / {scale}"
        keys = {"valid": [f"-{most}", most]}
        if unit:
            return keys | {"scale": f"{scale} / 100" if unit == "percent" else scale}
        prefix = "phase_" if len(row.offsets) > 1 else ""
        (_, watts), (raw_size, size) = (
            self._reading(name, self._model.row(prefix + metric), index)
            for name, metric in (("w", "active_power_watts"), ("va", "apparent_power_voltamperes"))
        )
        sent = f"abs(raw) * {scale}"
        is_plain = f"raw == 0 or {sent} >= 0.995 and not (known({raw_size}) and {raw_size})"
        # Up to 1 it could be either. It is a percentage if W / VA is nearer to a hundredth of it.
        by_power = f"raw / 100 if abs({watts} / ({size})) < {sent} / 10 else raw"
        return keys | {"value": f"raw / 100 if {sent} > 1.01 else raw if {is_plain} else {by_power}"}

    def _reading(self, name: str, row: Row, index: int) -> tuple[str, str]:
        """A setting for another row's register, and a formula for its value."""
        offset = row.offsets[index]
        keys = {"type": row.type, "order": self._part.order or "ABCD", "missing": _NO_VALUE[row.type]}
        raw = self._setting(f"{name}{offset}", offset, **keys)
        return raw, f"{raw} * {self._scale(row)}"


def _metric(row: Row) -> str | Entry:
    if row.metric not in OWN_METRICS:
        return row.metric
    help, group = OWN_METRICS[row.metric]
    return {"name": PREFIX + row.metric, "type": "gauge", "help": help, "group": group}
