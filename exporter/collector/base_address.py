"""Where a device with sub-meters begins. A wrong base would serve one tenant's energy as another's."""

from exporter.bus.errors import BusError, Reason
from exporter.bus.line import LAST_UNIT
from exporter.config.site import MeterConfig
from exporter.profiles.scope import Scope, lookup_in
from exporter.profiles.selection import Selection


def main_unit(config: MeterConfig) -> int:
    """The unit that is asked for the main unit's registers."""
    offset = _main_offset(config)
    return config.unit + (offset or 0)


def check_base(config: MeterConfig, scope: Scope) -> None:
    """Raise BusError if the device says that it begins at another unit than the site file does."""
    submeters = config.profile.submeters
    if submeters and submeters.main_offset and _main_offset(config) is None:
        names = ", ".join(sorted(submeters.main_offset.names))
        raise BusError(Reason.WRONG_DEVICE, f"the option {names} names no sub-meter; mend it")
    base = scope.evaluate(submeters.base) if submeters and submeters.base else None
    if base and base != config.unit:
        raise BusError(
            Reason.WRONG_DEVICE, f"its base address is {base}; write `unit: {base}`, or run `scan`"
        )


def check_may_be_empty(main: Selection, scope: Scope) -> None:
    """No sub-meter was found. Raise BusError unless the device has said that it has none."""
    submeters = main.profile.submeters
    assert submeters
    if unread := sorted(
        s.extent for s in main.settings_behind([submeters.exists]) if scope.get(s.name) is None
    ):
        raise BusError(Reason.REFUSED, f"its list of sub-meters, at {unread[0]}, cannot be read")
    # A device with a `base` answers only through its sub-meters.
    if submeters.base:
        raise BusError(Reason.NO_READINGS, "its list of sub-meters is empty")


def _main_offset(config: MeterConfig) -> int | None:
    """None if the options make it one that no sub-meter can have."""
    if not (submeters := config.profile.submeters) or not submeters.main_offset:
        return 0
    offset = submeters.main_offset.or_none(lookup_in(dict(config.options)))
    is_possible = offset in range(submeters.count) and (not offset or config.unit + offset <= LAST_UNIT)
    return int(offset) if is_possible else None
