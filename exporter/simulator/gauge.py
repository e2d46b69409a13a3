"""A point run backwards: the bytes that give what a circuit measures."""

import math
from dataclasses import dataclass
from functools import cached_property

from exporter.profiles.model import Point
from exporter.profiles.scaling import Scaling
from exporter.profiles.vocabulary import LABEL_VALUES, PREFIX, READINGS
from exporter.registers.codec import encode, limits
from exporter.simulator.circuit import Circuit
from exporter.simulator.loads import INSTALLED, OnPhases

_LARGEST_RAW = 1e300
_PULSED_AN_HOUR = {"pulses_total": 120, "water_cubic_meters_total": 0.12, "gas_cubic_meters_total": 0.4}
# The bits of a 32-bit value below its top byte.
_BELOW_TOP = 1 << 24


@dataclass(frozen=True)
class Gauge:
    point: Point
    circuit: Circuit
    scaling: Scaling
    rollover: int | None

    def first(self, now: float) -> bytes:
        return encode(self.point.field, self._parts(now)[0])

    def second(self, now: float) -> bytes:
        """The bytes of the point's `plus`."""
        return encode(self.point.plus or self.point.field, self._parts(now)[1])

    def _parts(self, now: float) -> tuple[float, float]:
        point, value = self.point, self._reading(now)
        raw = (value - float(self.scaling.offset)) / (float(self.scaling.scale) or 1)
        raw = max(-_LARGEST_RAW, min(_LARGEST_RAW, raw))
        if point.value:
            return self._code(value, raw), 0
        if point.plus_times > 1:
            return divmod(math.floor(raw), point.plus_times)[::-1]
        if point.plus_times < 0 and raw < 0:
            return 0, raw / point.plus_times
        if point.metric.type == "counter" and not point.field.is_float:
            # Under a negative scale a counter runs downwards.
            count = math.floor(abs(raw)) % (self.rollover or limits(point.field)[1] + 1)
            return -count if raw < 0 else count, 0
        return raw, 0

    def _reading(self, now: float) -> float:
        metric = self.point.metric
        if READINGS.get(name := metric.name.removeprefix(PREFIX)) is metric:
            if metric.group == "phase_energy":
                return self._own_phase.reading(READINGS[name.removeprefix("phase_")], {}, now)
            if "_energy_net_" in name:
                kind = name.partition("_")[0]
                return self.circuit.energy(now, kind) - self.circuit.energy(now, kind, is_export=True)
            if name in _PULSED_AN_HOUR:
                return (now - INSTALLED) / 3600 * _PULSED_AN_HOUR[name]
        return self.circuit.reading(metric, dict(self.point.labels), now)

    @cached_property
    def _own_phase(self) -> Circuit:
        phase = LABEL_VALUES["phase"].index(dict(self.point.labels)["phase"])
        return Circuit(OnPhases(self.circuit.load, [phase]))

    def _code(self, value: float, raw: float) -> float:
        """A formula cannot be run backwards, so try the value itself, packed numbers, and the small codes."""

        def miss(code: float) -> float:
            reading = math.nan if code in self.point.field.missing else self.scaling.apply(code)
            return math.inf if math.isnan(reading) else abs(reading - value)

        if miss(plain := raw if self.point.field.is_float else round(raw)) <= 1e-9 * abs(value):
            return plain
        packed = (top + round(value / step) % _BELOW_TOP for top, step in self._steps)
        return min((plain, *packed) if self._steps else (plain, *range(256)), key=miss)

    @cached_property
    def _steps(self) -> list[tuple[int, float]]:
        """Where the top byte is an exponent or a sign: what one count is worth under the likely ones."""
        if self.point.field.type != "i32":
            return []
        tops = (top * _BELOW_TOP for top in range(-4, 3))
        return [(top, step) for top in tops if abs(step := self.scaling.apply(top + 1)) > 0]
