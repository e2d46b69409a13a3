"""Keep a glitch out of a counter. Prometheus takes any fall for a reset, and books the whole total anew.

Each rule is a method here, and a sentence in docs/reliability.md.
"""

from enum import Enum
from functools import cache
from typing import NamedTuple

from exporter.collector.doubt import Doubt
from exporter.profiles.quantities import quantity_of
from exporter.profiles.vocabulary import Metric

AGREEING_POLLS = 3
# Rises up to these need no second look: 1 MW, 10 kA, and for a count of anything else 2 a second.
_USUAL_WATTHOURS, _USUAL_COULOMBS, _USUAL_COUNT = 1e6 / 3600, 1e4, 2.0
_USUAL_STEPS = 10
# A total may also rise this many times as fast as it was seen to.
_SPEED_UP = 4
# However long a meter was away, no more than this many seconds' worth is taken on trust.
_LONGEST_CREDIT = 300
# These many megawatts may have flowed during an outage, and at any time.
_OUTAGE_MEGAWATTS, _MOST_MEGAWATTS = 10, 1000
# Large rises show a large load: this many if they are alike, and otherwise this many.
_STEADY_LEAPS, _UNSTEADY_LEAPS = 3, 10
_ROUNDING_STEPS = 2
_FLOAT32_PRECISION = 2**-23


class Verdict(Enum):
    SERVE = "serve"
    # Served, now that it counts on.
    RESET = "reset"
    JUMP = "jump"
    # Not served; the value is the `reason` label.
    UNCONFIRMED = "unconfirmed"
    FALL = "counter_fell"
    LEAP = "counter_leapt"
    # The earlier value is served in its place.
    STEP_BACK = "counter_stepped_back"


class _Kind(NamedTuple):
    # For each second: the rise that needs no second look, and what a megawatt would count.
    usual_rate: float
    megawatt: float
    # One step up from zero may be a second stuck value, and a false reset books the whole total anew.
    rises_of_a_reset: int


@cache
def _kind_of(metric: Metric) -> _Kind:
    # A count of events may never rise a second time.
    rises = 1 if metric.group == "status" else 2
    if not (quantity := quantity_of(metric)):
        return _Kind(_USUAL_COUNT, _USUAL_WATTHOURS, rises)
    rate = (_USUAL_COULOMBS if quantity.kind == "charge" else _USUAL_WATTHOURS) / quantity.size
    return _Kind(rate, rate, rises)


class Guard:
    """`zero_patience` is how long a first value of zero must last, since the first polls come quickly."""

    __slots__ = (
        "_at",
        "_doubt",
        "_kind",
        "_pace",
        "_resolution",
        "_rose_at",
        "_was_away",
        "_zero_patience",
        "value",
    )

    def __init__(self, metric: Metric, zero_patience: float = 0) -> None:
        self._kind, self._zero_patience = _kind_of(metric), zero_patience
        # The last value that was believed, when, and when it last rose.
        self.value: float | None = None
        self._at = self._rose_at = self._pace = self._resolution = 0.0
        self._doubt: Doubt | None = None
        self._was_away = False

    @property
    def is_newly_doubted(self) -> bool:
        return bool(self._doubt and self._doubt.age <= AGREEING_POLLS)

    def judge(self, value: float, now: float, resolution: float, is_filler: bool = False) -> Verdict:
        """`is_filler`: meters give such a value when they have none, so repeating it proves nothing."""
        last = self.value
        if last is not None:
            # The reply's scale may be the glitch, so it cannot widen the bounds.
            step = max(min(resolution, self._resolution), last * _FLOAT32_PRECISION)
            if self._keeps_its_course(last, value, now, step):
                self._believe(value, now, (value - last) / max(now - self._rose_at, 1e-3))
                return Verdict.SERVE
            if self._is_rounding(last, value, step):
                self._believe(last, now, 0)
                return Verdict.STEP_BACK
        doubt = self._follow(value, now, resolution)
        counts_on = self._counts_on(doubt, resolution) or self._is_a_large_load(doubt)
        repeats = doubt.polls >= AGREEING_POLLS and not is_filler
        if last is None:
            is_believed = counts_on or (repeats and not self._is_an_early_zero(doubt))
            verdict = Verdict.SERVE if is_believed else Verdict.UNCONFIRMED
        elif value < last:
            is_reset = self._is_a_reset(doubt, counts_on) or self._is_vouched_for(doubt)
            verdict = Verdict.RESET if (is_believed := is_reset) else Verdict.FALL
        else:
            could_have_flowed = self._could_have_flowed(doubt, doubt.first - last)
            is_believed = counts_on or (repeats and could_have_flowed)
            verdict = (
                Verdict.LEAP if not is_believed else Verdict.SERVE if could_have_flowed else Verdict.JUMP
            )
        if is_believed:
            self._believe(value, now, self._proven_pace(doubt))
            self._resolution = resolution
        return verdict

    def interrupt(self) -> None:
        """The meter went down. What it gave as it lost power does not confirm what it gives as it starts."""
        self._was_away = True
        if self._doubt:
            self._doubt.polls = 0

    def vouch(self, even_for_zero: bool) -> None:
        """The user reloaded the site, so a total that has fallen is served from where it is now."""
        if self._doubt and (self._doubt.latest or even_for_zero):
            self._doubt.vouched = self._doubt.latest

    def forget(self) -> None:
        """Begin again, as for another meter."""
        self.value, self._doubt, self._pace = None, None, 0

    def _keeps_its_course(self, last: float, value: float, now: float, step: float) -> bool:
        if value < last or (self._doubt and value in self._doubt.strays):
            return False
        # Some meters refresh a total only every few polls, so its pace counts from its last rise.
        at_its_pace = _SPEED_UP * self._pace * min(now - self._rose_at, _LONGEST_CREDIT)
        return value - last <= at_its_pace or value - last <= self._usual_rise(now - self._at, step)

    def _is_rounding(self, last: float, value: float, step: float) -> bool:
        return 0 < last - value <= _ROUNDING_STEPS * step and value > last / 2

    def _counts_on(self, doubt: Doubt, resolution: float) -> bool:
        # A float's resolution is a guess, and noise in its lowest bits is no count.
        return doubt.polls >= AGREEING_POLLS and doubt.latest - doubt.first >= resolution / 200

    def _is_a_large_load(self, doubt: Doubt) -> bool:
        leaps = doubt.leaps[-_STEADY_LEAPS:]
        is_steady = len(leaps) == _STEADY_LEAPS and max(leaps) <= _SPEED_UP * min(leaps)
        is_possible = doubt.pace <= _MOST_MEGAWATTS * self._kind.megawatt
        return (is_steady and is_possible) or len(doubt.leaps) >= _UNSTEADY_LEAPS

    def _proven_pace(self, doubt: Doubt) -> float:
        """The step from one wrong value to another, or to the true one, is no pace."""
        if doubt.latest > doubt.first or self._is_a_large_load(doubt):
            return doubt.pace
        rose_twice = self.value is not None and doubt.leaps and doubt.first - doubt.leaps[-1] > self.value
        return doubt.pace if rose_twice and doubt.pace <= _OUTAGE_MEGAWATTS * self._kind.megawatt else 0

    def _is_an_early_zero(self, doubt: Doubt) -> bool:
        return doubt.latest == 0 and doubt.seen_at - doubt.began_at < self._zero_patience

    def _is_a_reset(self, doubt: Doubt, counts_on: bool) -> bool:
        """Only if the new total could have been counted from zero. A net total slides down instead."""
        counts_on = counts_on and (doubt.rises >= self._kind.rises_of_a_reset or self._is_a_large_load(doubt))
        has_slid = doubt.latest > doubt.level / 2
        is_reset = counts_on and not has_slid and doubt.first <= self._countable(doubt)
        if has_slid or (counts_on and not is_reset):
            doubt.level = doubt.latest
        return is_reset

    def _is_vouched_for(self, doubt: Doubt) -> bool:
        return (
            doubt.vouched is not None and doubt.polls >= AGREEING_POLLS and doubt.latest >= doubt.vouched / 2
        )

    def _could_have_flowed(self, doubt: Doubt, rise: float) -> bool:
        in_an_outage = _OUTAGE_MEGAWATTS * self._kind.megawatt * doubt.waited if self._was_away else 0
        return rise <= max(in_an_outage, self._countable(doubt))

    def _countable(self, doubt: Doubt) -> float:
        """The most that this meter is likely to have counted before the run began."""
        at_its_pace = _SPEED_UP * max(self._pace, self._proven_pace(doubt)) * doubt.waited
        return max(at_its_pace, self._usual_rise(doubt.waited, self._resolution))

    def _usual_rise(self, seconds: float, step: float) -> float:
        return max(_USUAL_STEPS * step, self._kind.usual_rate * min(seconds, _LONGEST_CREDIT))

    def _follow(self, value: float, now: float, resolution: float) -> Doubt:
        """Add a value that is off the course to its run, or begin another."""
        doubt = self._doubt = self._doubt or Doubt(self.value or 0)
        before = doubt.latest if doubt.age else self.value
        rise = -1 if before is None else value - before
        step = max(resolution, value * _FLOAT32_PRECISION)
        # What came before an outage is no step from which to count.
        seconds = now - doubt.seen_at if doubt.polls else 0
        if not doubt.age or not 0 <= rise <= self._usual_rise(seconds, step):
            doubt.leaps = (*doubt.leaps[1 - _UNSTEADY_LEAPS :], rise) if rise > 0 else ()
            doubt.begin_run(value, now, now - self._at)
        doubt.note(value, now)
        return doubt

    def _believe(self, value: float, now: float, pace: float) -> None:
        if value != self.value:
            self._rose_at, self._pace = now, max(pace, 0.99 * self._pace)
        self.value, self._at, self._doubt, self._was_away = value, now, None, False
