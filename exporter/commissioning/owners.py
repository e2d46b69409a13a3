"""The device that a unit is a part of, which may begin below the units that are scanned."""

from collections.abc import Container, Sequence

from exporter.bus.errors import BusError, Reason
from exporter.commissioning.careful_bus import ABSENT, CarefulBus
from exporter.commissioning.device import Device, describe
from exporter.commissioning.trial import Trial
from exporter.profiles.model import Profile
from exporter.profiles.scope import Scope
from exporter.profiles.selection import select
from exporter.profiles.vocabulary import FAST_GROUPS


async def at_its_base(
    bus: CarefulBus, device: Device, scanned: Sequence[int], taken: Container[int]
) -> Device:
    """Where each sub-meter answers as the whole device, a wrong base would shift every circuit's number."""
    if device.unit not in device.submeters.values():
        return device
    offsets = sorted(unit - device.unit for unit in device.submeters.values())
    seen: dict[int, Device | None] = {device.unit: device}

    async def is_part(unit: int) -> bool:
        if unit not in seen:
            seen[unit] = None if unit < 1 or unit in taken else await _device_at(bus, unit, device.profile)
        return (other := seen[unit]) is not None and other.info == device.info

    # A part found above bounds the base, and so spares the units below the scanned ones.
    top = max((unit for unit in scanned if unit in device.units), default=device.unit)
    if not (device.info.get("serial") and await is_part(top)):
        top = device.unit
    lowest = device
    for base in (device.unit - offset for offset in offsets if device.unit - offset + offsets[-1] >= top):
        for unit in (base + offset for offset in reversed(offsets) if base + offset < device.unit):
            if not await is_part(unit):
                break
        else:
            lowest = seen[base] or lowest
    return lowest


async def submeter_of(bus: CarefulBus, unit: int, profiles: Sequence[Profile]) -> list[Profile]:
    """The profiles whose sub-meters the unit is like."""
    return [profile for profile in profiles if await _is_like_submeter(bus, unit, profile)]


async def owner_of(bus: CarefulBus, unit: int, profile: Profile, passed: Container[int]) -> Device | None:
    """Look down from a sub-meter for its main unit, among the units that the scan has not `passed`."""
    assert profile.submeters
    for below in range(unit - 1, max(unit - 1 - profile.submeters.count, 0), -1):
        if below not in passed and (device := await _device_at(bus, below, profile)):
            return device if unit in device.units else None
    return None


async def _device_at(bus: CarefulBus, unit: int, profile: Profile) -> Device | None:
    try:
        if await Trial.of(bus, unit, profile, retries=0).proves(profile.main.identify):
            return await describe(bus, unit, profile)
    except BusError as error:
        # Only silence shows that the device is not there.
        if error.reason not in ABSENT:
            raise
    return None


async def _is_like_submeter(bus: CarefulBus, unit: int, profile: Profile) -> bool:
    _, sub = select(profile, profile.with_defaults({}), FAST_GROUPS)
    # Some devices' circuits are all at the device's own unit.
    if not (sub and profile.submeters and profile.submeters.unit_offset.names):
        return False
    trial = Trial(bus, unit, sub, Scope(sub.section, {}))
    try:
        if sub.section.identify:
            return await trial.proves(sub.section.identify)
        return bool(sub.points) and any(await trial.ask(sub.points[0].extent) or b"")
    except BusError as error:
        if error.reason is Reason.CONNECT:
            raise
    return False
