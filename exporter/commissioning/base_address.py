"""Where a device begins, if each of its sub-meters answers as the whole and it can say so itself."""

from fractions import Fraction

from exporter.bus.errors import BusError, Reason
from exporter.commissioning.careful_bus import CarefulBus
from exporter.commissioning.trial import Trial
from exporter.profiles.model import Profile
from exporter.profiles.scope import lookup_in


async def base_of(bus: CarefulBus, unit: int, profile: Profile) -> int:
    """The base that the device at `unit` names, or else `unit`. Raises BusError if that is out of reach."""
    trial = Trial.of(bus, unit, profile)
    if not (profile.submeters and (formula := profile.submeters.base) and await trial.holds(formula)):
        return unit
    base = trial.scope.evaluate(formula)
    if base != unit and not (base in range(unit) and options_to_ask_at(unit - int(base), profile)):
        raise BusError(Reason.WRONG_DEVICE, f"unit {unit} says that its base address is {base}")
    return int(base)


def options_to_ask_at(offset: int, profile: Profile) -> dict[str, Fraction]:
    """The option under which the main unit's registers are read this far above the base, if one is needed."""
    if not (offset and (submeters := profile.submeters) and (formula := submeters.main_offset)):
        return {}
    defaults = dict(profile.with_defaults({}))
    tries = (
        {name: Fraction(value)} for name in sorted(formula.names) for value in range(submeters.count + 1)
    )
    return next((each for each in tries if formula.or_none(lookup_in(each, defaults)) == offset), {})
