"""Loads that move through the week. Each is a pure function of time, so a restart changes nothing."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Protocol

DAY, KNOT = 86400, 60
WEEK, _WORKDAYS = 7 * DAY, 5
# When the simulated meters were installed: Monday, 2024-01-01 UTC.
INSTALLED = 1_704_067_200
# The start of one day of each kind.
MONDAY, SATURDAY = INSTALLED, INSTALLED + _WORKDAYS * DAY
PHASES = range(3)


class Load(Protocol):
    def power(self, phase: int, time: float) -> complex:
        """P + jQ, in W and var. Export is negative."""


class Curve:
    """A daily curve that is straight from minute to minute, with its exact integral."""

    def __init__(self, at: Callable[[float], float]) -> None:
        self.knots = [at(minute * KNOT) for minute in range(DAY // KNOT)]
        self.knots.append(self.knots[0])
        self._sums = list(accumulate(((a + b) / 2 * KNOT for a, b in pairwise(self.knots)), initial=0.0))

    def __call__(self, time: float) -> float:
        index, part = divmod(time % DAY, KNOT)
        before, after = self.knots[int(index) : int(index) + 2]
        return before + (after - before) * part / KNOT

    def hours(self, time: float) -> float:
        """The integral since the installation, in value-hours."""
        index, part = divmod(time % DAY, KNOT)
        today = self._sums[int(index)] + (self.knots[int(index)] + self(time)) / 2 * part
        return ((time - INSTALLED) // DAY * self._sums[-1] + today) / 3600


class Week:
    """One daily curve from Monday to Friday, and another for the weekend."""

    def __init__(self, workday: Curve, weekend: Curve) -> None:
        self._workday, self._weekend = workday, weekend

    def __call__(self, time: float) -> float:
        return self._curve_at(time)(time)

    def hours(self, time: float) -> float:
        """The integral since the installation, in value-hours."""
        days, second = divmod(time - INSTALLED, DAY)
        workdays = days // 7 * _WORKDAYS + min(days % 7, _WORKDAYS)
        whole_days = workdays * self._workday.hours(INSTALLED + DAY)
        whole_days += (days - workdays) * self._weekend.hours(INSTALLED + DAY)
        return whole_days + self._curve_at(time).hours(INSTALLED + second)

    def _curve_at(self, time: float) -> Curve:
        return self._workday if (time - MONDAY) % WEEK < _WORKDAYS * DAY else self._weekend


def office(hour: float) -> float:
    return 0.3 + 0.7 * _bump(hour, 13, 5.5)


def closed_office(hour: float) -> float:
    return 0.3 + 0.06 * _bump(hour, 13, 4)


def shop(hour: float) -> float:
    return 0.35 + 0.65 * _bump(hour, 14, 6.5)


def short_shop(hour: float) -> float:
    return 0.35 + 0.5 * _bump(hour, 13, 3.5)


def kitchen(hour: float) -> float:
    return 0.25 + 0.75 * max(_bump(hour, 7.5, 2.5), _bump(hour, 12.5, 2), 0.7 * _bump(hour, 18.5, 2))


def steady(hour: float) -> float:
    return 0.8 + 0.2 * _bump(hour, 15, 6)


def generation(hour: float) -> float:
    """Solar panels on top of a small engine that never stops, so that there is export at any hour."""
    return -0.2 - 0.8 * _bump(hour, 12.5, 4)


def sunshine(hour: float) -> float:
    """Solar panels, from 06:00 to 19:00."""
    return -math.pow(max(0.0, math.sin(math.pi * (hour - 6) / 13)), 1.5)


def _bump(hour: float, middle: float, width: float) -> float:
    return math.exp(-(((hour - middle) / width) ** 4))


class Consumer:
    """`shape` gives the share of the peak at each hour; `weekend` does on Saturday and Sunday, if given."""

    def __init__(
        self,
        peak_watts: float,
        shape: Callable[[float], float],
        power_factor: float = 0.93,
        weekend: Callable[[float], float] | None = None,
    ) -> None:
        self._peak, self._shape, self._weekend = peak_watts, shape, weekend
        self._tan_phi = math.tan(math.acos(power_factor))

    @cached_property
    def _curves(self) -> Sequence[Callable[[float], float]]:
        workdays = [self._curve(self._shape, phase) for phase in PHASES]
        if not self._weekend:
            return workdays
        return [Week(workdays[phase], self._curve(self._weekend, phase)) for phase in PHASES]

    def _curve(self, shape: Callable[[float], float], phase: int) -> Curve:
        def watts(second: float) -> float:
            turn = 2 * math.pi * second / DAY
            ripple = 0.05 * math.sin(97 * turn + self._peak + phase) + 0.03 * math.sin(331 * turn + 2 * phase)
            return self._peak / 3 * (1.04, 0.95, 1.01)[phase] * shape(second / 3600) * (1 + ripple)

        return Curve(watts)

    def power(self, phase: int, time: float) -> complex:
        watts = self._curves[phase](time)
        return complex(watts, abs(watts) * self._tan_phi)


class OnPhases:
    """A load with only some of its phases connected."""

    def __init__(self, load: Load, phases: Sequence[int]) -> None:
        self._load, self._phases = load, phases

    def power(self, phase: int, time: float) -> complex:
        return self._load.power(phase, time) if phase in self._phases else 0j


class Sum:
    """What an incomer sees."""

    def __init__(self, loads: Sequence[Load]) -> None:
        self._loads = loads

    def power(self, phase: int, time: float) -> complex:
        return sum((load.power(phase, time) for load in self._loads), 0j)


class Compensated:
    """A load with automatic capacitors beside it, which hold each phase at a power factor."""

    def __init__(self, load: Load, power_factor: float) -> None:
        self._load, self._tan_phi = load, math.tan(math.acos(power_factor))

    def power(self, phase: int, time: float) -> complex:
        power = self._load.power(phase, time)
        return complex(power.real, min(power.imag, abs(power.real) * self._tan_phi))
