"""Which profiles fit the replies that another master got from a unit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from exporter.bus.heard import Heard
from exporter.commissioning.device import Device
from exporter.commissioning.heard_meter import HeardMeter
from exporter.commissioning.identify import Identity
from exporter.commissioning.supply import Supply
from exporter.profiles.model import Profile

# A float this small is some integer's bits.
_LEAST = 1e-9
_LEAST_EXPLAINED = 0.5


@dataclass
class Findings:
    devices: list[Device] = field(default_factory=list)
    unknown: dict[int, Identity] = field(default_factory=dict)
    # By unit: what each profile that fits best makes of the replies. A device has the first.
    meters: dict[int, list[HeardMeter]] = field(default_factory=dict)


def findings(heard: Heard, profiles: Sequence[Profile], units: Iterable[int] | None = None) -> Findings:
    """Of those `units` that replied; by default of all."""
    found, replied = Findings(), {each.unit for each in heard.asked() if each.replies}
    for unit in sorted(replied if units is None else replied.intersection(units)):
        if any(unit in device.units for device in found.devices):
            continue
        meters = [meter for profile in profiles if _is_possible(meter := HeardMeter(heard, unit, profile))]
        best = _best(meters)
        if sure := _sure(best):
            found.devices.append(Device(unit, sure.profile, sure.info, sure.submeters))
        else:
            found.unknown[unit] = Identity(doubt=_doubt(best), candidates=tuple(m.profile for m in best))
        found.meters[unit] = best
    return found


def _is_possible(meter: HeardMeter) -> bool:
    if meter.is_denied or meter.is_named:
        return not meter.is_denied
    supply = Supply(meter.values.items())
    agreements = supply.agreements()
    return (
        (meter.explained >= _LEAST_EXPLAINED or _is_proven(meter))
        and not meter.is_cut
        and all(not value or abs(value) >= _LEAST for value in meter.values.values())
        and (supply.is_mains or not supply.volts)
        and agreements.count(False) <= agreements.count(True)
    )


def _is_proven(meter: HeardMeter) -> bool:
    """By its identity, or by readings that agree as electricity must."""
    supply = Supply(meter.values.items())
    agreements = supply.agreements()
    return meter.is_named or (supply.is_mains and (meter.has_code or (any(agreements) and all(agreements))))


def _best(meters: list[HeardMeter]) -> list[HeardMeter]:
    """A single-phase map may be a part of a three-phase one, so the profile that explains the most wins."""
    meters = [each for each in meters if each.is_named] or meters
    if proven := [each for each in meters if _is_proven(each)]:
        most = max(each.explained for each in proven)
        best = [each for each in proven if each.explained == most]
        return [each for each in best if not _has_dead_phase(each)] or best
    most = max((each.explained for each in meters), default=0)
    best = [each for each in meters if each.explained == most]
    return [each for each in best if each.values] or best


def _has_dead_phase(meter: HeardMeter) -> bool:
    return 0 in Supply(meter.values.items()).volts.values()


def _sure(best: list[HeardMeter]) -> HeardMeter | None:
    """Profiles that would serve the very same numbers are no choice to make."""
    if best and _is_proven(best[0]) and all(each.served == best[0].served for each in best):
        return best[0]
    return None


def _doubt(best: list[HeardMeter]) -> str:
    if not best:
        return "no profile fits what is heard"
    return "more than one profile fits" if _is_proven(best[0]) else "the master asks too little to be sure"
