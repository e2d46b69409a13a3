"""Which profile a unit is of, by what the profiles themselves say."""

from collections.abc import Awaitable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import product

from exporter.bus.errors import BusError, Reason
from exporter.commissioning.careful_bus import CarefulBus
from exporter.commissioning.supply import Supply
from exporter.commissioning.trial import Trial, only_turns_away
from exporter.profiles.model import Profile
from exporter.profiles.vocabulary import READINGS
from exporter.registers.fields import Span

_VOLTAGE = "phase_voltage_volts"
# The readings by which a supply's voltages are borne out.
_EVIDENCE = (
    "line_voltage_volts",
    "phase_current_amperes",
    "phase_active_power_watts",
    "phase_apparent_power_voltamperes",
    "phase_power_factor_ratio",
    "active_power_watts",
    "frequency_hertz",
)


class _Fit(Enum):
    NO = auto()
    # Nothing speaks against it, but too little for it.
    PERHAPS = auto()
    YES = auto()


@dataclass(frozen=True)
class Identity:
    """One profile, or why there is none and which it still could be."""

    profile: Profile | None = None
    doubt: str = ""
    candidates: tuple[Profile, ...] = ()


@dataclass
class _Attempt:
    trial: Trial
    # None until it is tried.
    fit: _Fit | None = None
    # The unit itself says that it is of this profile.
    is_proved: bool = False
    # It says that it is not.
    is_denied: bool = False
    error: BusError | None = None

    @property
    def profile(self) -> Profile:
        return self.trial.selection.profile

    @property
    def pause(self) -> float:
        return self.profile.timing.unit_gap

    @cached_property
    def _voltages(self) -> set[Span]:
        return {point.field.span for point in self.profile.points if point.metric is READINGS[_VOLTAGE]}

    def is_like(self, other: "_Attempt") -> bool:
        """Whether the two have a voltage in the same registers."""
        return bool(self._voltages & other._voltages)


async def identify(bus: CarefulBus, unit: int, profiles: Sequence[Profile]) -> Identity:
    """Goes on after the first profile that fits, since a second is reason not to trust it."""
    attempts = [_Attempt(Trial.of(bus, unit, profile)) for profile in profiles]
    replies: dict[Span, bytes | None] = {}
    try:
        # Those that need a pause come first. Once they are ruled out, the rest go at the line's speed.
        for attempt in sorted(attempts, key=lambda each: -each.pause):
            attempt.trial.replies = replies
            if _is_worth_trying(attempt, attempts):
                bus.unit_gaps[unit] = _pause(attempts)
                await _noting_errors(attempt, _try(attempt))
            attempt.fit = attempt.fit or _Fit.NO
        for narrow, wide in product(attempts, repeat=2):
            if narrow.fit is not _Fit.NO:
                await _tell_apart(narrow, wide)
    finally:
        bus.unit_gaps.pop(unit, None)
    return _verdict(attempts)


def _is_worth_trying(attempt: _Attempt, attempts: list[_Attempt]) -> bool:
    """Only the like profiles, once one fits by both name and readings, or needs a pause after each read."""
    fits = (each for each in attempts if each.fit is _Fit.YES)
    return all(
        attempt.is_like(each) for each in fits if each.pause or (each.is_proved and each.profile.fingerprint)
    )


def _pause(attempts: list[_Attempt]) -> float:
    """The longest that the unit may need. One that has missed a request gets the longest of all."""
    has_missed = any(each.error for each in attempts)
    return max(each.pause for each in attempts if has_missed or each.fit is not _Fit.NO)


async def _noting_errors(attempt: _Attempt, work: Awaitable[object]) -> None:
    try:
        await work
    except BusError as error:
        if error.reason is Reason.CONNECT:
            raise
        attempt.error = error


async def _try(attempt: _Attempt) -> None:
    trial, profile = attempt.trial, attempt.profile
    if profile.survey != "none":
        attempt.fit = _Fit.YES if await trial.surveys() else _Fit.NO
        return
    for formula in filter(None, (profile.main.identify, profile.fingerprint)):
        if not await trial.holds(formula):
            attempt.is_denied = True
            return
    is_named = await trial.proves(profile.main.identify) and not only_turns_away(trial.selection)
    attempt.is_proved = is_named or await trial.proves(profile.fingerprint)
    if is_named and not profile.fingerprint:
        attempt.fit = _Fit.YES
    else:
        attempt.fit = await _by_readings(trial, is_named, attempt.is_proved)


async def _by_readings(trial: Trial, is_named: bool, is_proved: bool) -> _Fit:
    # The voltages come first, so that a stranger is seldom asked twice.
    if not await trial.measure(voltages := trial.points_of(_VOLTAGE)):
        return _Fit.NO
    if is_named and not any(map(trial.applies, voltages)):
        return _Fit.YES
    if not Supply(trial.values.items()).has_mains_voltage:
        # The supply may be off, or this a model without these readings.
        return _Fit.PERHAPS if is_proved else _Fit.NO
    if not await trial.measure(trial.points_of(*_EVIDENCE)):
        return _Fit.PERHAPS if is_named else _Fit.NO
    supply = Supply(trial.values.items())
    agreements = [True] if is_proved else supply.agreements()
    if not supply.is_mains or agreements.count(False) > agreements.count(True):
        return _Fit.NO
    return _Fit.YES if agreements and all(agreements) else _Fit.PERHAPS


async def _tell_apart(narrow: _Attempt, wide: _Attempt) -> None:
    """A single-phase meter's map may be a part of a three-phase one's, and then fits that meter too."""
    own, wider = ({point.field for point in each.trial.points_of(_VOLTAGE)} for each in (narrow, wide))
    if not own or not own < wider:
        return
    await _noting_errors(wide, wide.trial.measure(wide.trial.points_of(_VOLTAGE)))
    shared = {point.field for point in narrow.trial.selection.points}
    beyond = {point: value for point, value in wide.trial.values.items() if point.field not in shared}
    if Supply(beyond.items()).live_phases:
        narrow.fit = _Fit.NO
    elif wide.error or any(beyond.values()):
        narrow.fit = _Fit.PERHAPS
        wide.fit = _Fit.NO if wide.is_denied else _Fit.PERHAPS


def _verdict(attempts: list[_Attempt]) -> Identity:
    fits = [each for each in attempts if each.fit is _Fit.YES]
    fitting = tuple(each.profile for each in fits if not any(_gives_way(each, other) for other in fits))
    if len(fitting) == 1:
        return Identity(fitting[0])
    if fitting:
        return Identity(doubt="more than one profile fits", candidates=fitting)
    if possible := tuple(each.profile for each in attempts if each.fit is _Fit.PERHAPS):
        return Identity(doubt="its readings are too few to be sure", candidates=possible)
    errors = [attempt.error for attempt in attempts if attempt.error]
    return Identity(
        doubt=f"no profile fits; some requests failed: {errors[0]}" if errors else "no profile fits"
    )


def _gives_way(attempt: _Attempt, other: _Attempt) -> bool:
    """What a unit says of itself outranks its list of values, and both outrank readings that merely fit."""
    if attempt.profile.survey != "none":
        return other.is_proved
    return not attempt.is_proved and (
        other.profile.survey != "none" or (other.is_proved and other.is_like(attempt))
    )
