"""When a meter is polled: on a grid that never drifts, at a place in the interval of its own."""

import math
import zlib
from time import monotonic

from exporter.config.site import BusConfig

LATE_POLLS_TO_OVERLOAD = 3
# Polls of all buses start on ticks this far apart, since waking the process costs more than a poll does.
_TICK = 0.05


def phases(bus: BusConfig) -> list[float]:
    """Where in its interval each meter's polls fall, from 0 to 1. Buses differ, to spread the work."""
    offset, count = zlib.crc32(bus.name.encode(errors="replace")) / 2**32, len(bus.meters)

    def phase(index: int, interval: float) -> float:
        ticks = max(count, round(interval / _TICK))
        # A gateway that is to be freed gets all its polls together.
        return int(((index + offset) / count if bus.line.keep_open else offset) * ticks) / ticks

    return [phase(index, meter.interval) for index, meter in enumerate(bus.meters)]


def next_turn(now: float, period: float, phase: float) -> float:
    """The first moment after `now` that is `phase` of the way through a period."""
    return now + period - (now - phase * period) % period


class Cadence:
    __slots__ = ("_interval", "lateness", "slot")

    def __init__(self, interval: float, phase: float) -> None:
        self._interval = interval
        # The first poll is at once, off the grid.
        self.slot = next_turn(monotonic() + interval / 2, interval, phase)
        # Rises with each poll that ends after the next was due, and falls with each that does not.
        self.lateness = 0

    def postpone(self, now: float) -> float:
        """The first poll may have waited long, and the slots that passed meanwhile are not owed."""
        self.slot += max(0, math.ceil((now - self.slot) / self._interval + 0.5)) * self._interval
        return self.slot

    def start(self, now: float) -> int:
        """Move on to the next slot. Returns how many have passed unused."""
        if now < self.slot:
            return 0
        missed = int((now - self.slot) // self._interval)
        self.slot += (missed + 1) * self._interval
        return missed

    def end(self, polled_at: float) -> bool:
        """Whether the meter is late again and again."""
        self.lateness = max(
            0, min(LATE_POLLS_TO_OVERLOAD, self.lateness + (1 if polled_at > self.slot else -1))
        )
        return self.lateness == LATE_POLLS_TO_OVERLOAD
