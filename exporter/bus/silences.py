"""When the next request may go out."""

from exporter.registers.timing import Timing


class Silences:
    def __init__(self, least_gap: float) -> None:
        self.least_gap = least_gap
        self._last_unit, self._last_timing, self._last_end = -1, Timing(), 0.0
        self._unit_ready: dict[int, float] = {}
        self._line_ready = 0.0

    def line_ready_at(self) -> float:
        return max(self._last_end + max(self.least_gap, self._last_timing.line_gap), self._line_ready)

    def unit_ready_at(self, unit: int) -> float:
        """Until then the unit must be left alone, though others may be asked."""
        return self._unit_ready.get(unit, 0.0)

    def turn(self, unit: int, timing: Timing, heard_at: float) -> float:
        """Both the last meter's silences and this one's hold, and they count from any byte heard."""
        gap = max(self.least_gap, self._last_timing.line_gap, timing.line_gap)
        if unit != self._last_unit:
            gap = max(gap, self._last_timing.switch_gap, timing.switch_gap)
        return max(self._last_end + gap, heard_at + gap, self._unit_ready.get(unit, 0.0), self._line_ready)

    def ended(self, unit: int, timing: Timing, moment: float) -> None:
        self._last_unit, self._last_timing, self._last_end = unit, timing, moment
        if timing.unit_gap:
            self.leave_alone(unit, moment + timing.unit_gap)

    def leave_alone(self, unit: int, until: float) -> None:
        self._unit_ready[unit] = max(until, self.unit_ready_at(unit))

    def leave_line_alone(self, until: float) -> None:
        self._line_ready = max(until, self._line_ready)
