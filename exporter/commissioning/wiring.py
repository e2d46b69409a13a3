"""Likely wiring faults, from one poll of a circuit and what the site file says of it."""

from collections.abc import Iterator

from exporter.commissioning.fitting import Fitting, has_source, is_inverter, totals_of
from exporter.commissioning.site_file import listed
from exporter.commissioning.supply import LEAST_VOLTS, Supply
from exporter.profiles.units import power
from exporter.profiles.vocabulary import LABEL_VALUES

# A lighter load says too little about its wiring.
_LEAST_VOLTAMPERES = 100
_LEAST_WATTHOURS = 1000
_TOLERANCE = 0.15
# A phase under this share of the highest is dead, though it may pick up some voltage from the others.
_DEAD_SHARE = 0.5
_UNWIRED_VOLTS = 5
_LOW_POWER_FACTOR = 0.5
# A CT on the next phase is 120 degrees off, which leaves watts between these shares of V × I on one of two.
_CROSSED_SHARES = (-0.55, 0.3)
# A generator lifts its phase's voltage. A load behind a reversed CT would pull it down.
_LIFTED = 1.015
# A voltage transformer gives 100 to 120 V between phases, and no supply has this to neutral.
_SECONDARY_VOLTS = (52, 73)


_PLAIN_LOAD = Fitting()


class _Remark(str):
    """It is worth knowing, but likelier right than wrong."""


def likely_faults(supply: Supply, fitting: Fitting = _PLAIN_LOAD) -> list[str]:
    return [each for each in _findings(supply, fitting) if not isinstance(each, _Remark)]


def remarks(supply: Supply, fitting: Fitting) -> list[str]:
    return [each for each in _findings(supply, fitting) if isinstance(each, _Remark)]


def _findings(supply: Supply, fitting: Fitting) -> Iterator[str]:
    loaded = {phase: size for phase, size in supply.voltamperes.items() if size >= _LEAST_VOLTAMPERES}
    yield from _voltages(supply, fitting)
    crossed = list(_crossed_phases(supply, loaded, fitting))
    yield from (
        crossed or list(_opposed_phases(supply, loaded, fitting)) or _direction(supply, loaded, fitting)
    )
    yield from _swapped_totals(supply, fitting)
    yield from _misfits(supply, loaded)
    if not crossed:
        yield from _low_power_factors(supply, loaded, fitting)
    if supply.get("rotation_correct") == 0:
        yield "the phase sequence is reversed; two voltage leads may be swapped"


def _voltages(supply: Supply, fitting: Fitting) -> Iterator[str]:
    volts = supply.volts
    if volts and not supply.live_phases:
        # Without a neutral, a meter may give zero for these.
        if max(_line_volts(supply), default=0) < LEAST_VOLTS and not is_inverter(supply, fitting):
            yield "no phase has voltage; check the supply, the voltage fuses and the profile's options"
        return
    for phase, each in volts.items():
        if each < _DEAD_SHARE * max(volts.values()) and not _is_split_phase(supply):
            text = f"{phase} is dead, at {each:.0f} V; if it is in use, check its voltage fuse and lead"
            is_unused = each < _UNWIRED_VOLTS and supply.amperes.get(phase) == 0
            yield _Remark(text) if is_unused else text
    low, high = _SECONDARY_VOLTS
    if len(volts) == 3 and fitting.correction.vt_ratio == 1 and all(low < v < high for v in volts.values()):
        yield f"{max(volts.values()):.0f} V is what a voltage transformer gives; set `vt_ratio` to its ratio"


def _crossed_phases(supply: Supply, loaded: dict[str, float], fitting: Fitting) -> Iterator[str]:
    """A phase seems to export, but no turning of its CT would make it look like the best one."""
    if has_source(supply, fitting):
        return
    shares = {phase: supply.watts[phase] / size for phase, size in loaded.items() if phase in supply.watts}
    exporting = [phase for phase, share in shares.items() if share < -_TOLERANCE]
    low, high = _CROSSED_SHARES
    best = max(shares.values(), default=0)
    if exporting and any(
        low < share < high and best > abs(share) + 2 * _TOLERANCE for share in shares.values()
    ):
        off = " and ".join(phase for phase, share in shares.items() if share < high)
        cure = "a CT may be on the wrong phase, so check that each is on the cable of its voltage lead"
        yield f"the current is far out of step with the voltage on {off}; {cure}"


def _opposed_phases(supply: Supply, loaded: dict[str, float], fitting: Fitting) -> Iterator[str]:
    flowing = {
        p: watts for p, watts in supply.watts.items() if p in loaded and abs(watts) > _TOLERANCE * loaded[p]
    }
    exporting = [phase for phase, watts in flowing.items() if watts < 0]
    if not 0 < len(exporting) < len(flowing):
        return
    cure = "turn that CT round, since no setting can put one phase right"
    for phase, watts in flowing.items():
        if fitting.role == "generation":
            if watts > 0:
                yield f"{phase} imports {power(watts)} while others export; its CT may be reversed; {cure}"
        elif watts < 0:
            fact = f"{phase} exports {power(-watts)} while others import"
            if fitting.feeds_a_source or _is_lifted(supply, phase):
                yield _Remark(f"{fact}, as it would with a generator on it; if it has none, turn that CT")
            else:
                yield f"{fact}; its CT may be reversed; unless a generator feeds that phase, {cure}"


def _direction(supply: Supply, loaded: dict[str, float], fitting: Fitting) -> Iterator[str]:
    watts = supply.get("active_power_watts") or sum(supply.watts.values())
    size = sum(loaded.values())
    if abs(watts) <= (_TOLERANCE * size if size else _LEAST_VOLTAMPERES):
        return
    imported, exported = totals_of(supply)
    cure = "remove `reversed`" if fitting.correction.is_reversed else "set `reversed: true`"
    if fitting.role == "generation":
        # At night a generator draws a little, but its totals show which way it mostly runs.
        if watts > 0 and imported is not None and imported >= (exported or 0):
            yield f"it draws {power(watts)}, but its role is generation; if that is right, {cure}"
    elif watts > 0 or fitting.role == "storage" or fitting.feeds_a_source:
        return
    elif is_inverter(supply, fitting):
        yield _Remark(f"it generates {power(-watts)}; set `role: generation`, or `storage` for a battery")
    elif fitting.role == "load":
        doubt = "unless it measures generation, its CTs are reversed"
        yield f"it exports {power(-watts)}; {doubt}; {cure}, or else its `role`"
    elif (exported or 0) > (imported or 0):
        fact = f"it exports {power(-watts)}, and has exported more than it imported"
        yield _Remark(f"{fact}; if the site has no generator, {cure}")


def _swapped_totals(supply: Supply, fitting: Fitting) -> Iterator[str]:
    """Where a meter's settings say which counter is which, a profile may take them the wrong way round."""
    watts, (imported, exported) = supply.get("active_power_watts") or 0, totals_of(supply)
    has_only_exported = imported == 0 and (exported or 0) >= _LEAST_WATTHOURS
    if watts >= _LEAST_VOLTAMPERES and has_only_exported and not has_source(supply, fitting):
        cure = "compare both totals with the display, and see the profile's options"
        yield f"it draws {power(watts)}, but has counted only exported energy; {cure}"


def _misfits(supply: Supply, loaded: dict[str, float]) -> Iterator[str]:
    """A wrong ratio scales both sides alike, so it is never the cause."""
    expected, total = supply.expected_watts(), supply.get("active_power_watts")
    pairs = [
        (p, supply.watts[p], expected[p], size)
        for p, size in loaded.items()
        if p in supply.watts and p in expected
    ]
    cure = "check the meter's wiring mode, the profile and its options"
    if loaded and not pairs and total is not None:
        size, factor = sum(supply.voltamperes.values()), supply.get("power_factor_ratio")
        if loaded.keys() <= supply.watts.keys():
            # Phases may flow against each other, and then the total's factor says nothing of V × I.
            for phase, most in loaded.items():
                if abs(watts := supply.watts[phase]) > (1 + _TOLERANCE) * most:
                    yield f"{phase} has {power(watts)}, but V × I is only {power(most, 'VA')}; {cure}"
        elif loaded.keys() <= expected.keys():
            # A reversed CT takes its phase off the total, so the phases' own factors tell more.
            pairs = [("the total", total, sum(expected.values()), size)]
            cure = f"a CT may be reversed; else {cure}"
        elif factor is not None and supply.amperes.keys() <= supply.volts.keys():
            pairs = [("the total", total, size * abs(factor), size)]
    for what, watts, fitting, size in pairs:
        if abs(abs(watts) - fitting) > _TOLERANCE * size:
            fact = f"{what} has {power(watts)}, but V × I × PF is {power(fitting)}"
            yield (
                _Remark(f"{fact}; the load may have moved, so read again")
                if _has_moved(supply, what)
                else f"{fact}; {cure}"
            )


def _low_power_factors(supply: Supply, loaded: dict[str, float], fitting: Fitting) -> Iterator[str]:
    low = [p for p, factor in supply.power_factors.items() if p in loaded and abs(factor) < _LOW_POWER_FACTOR]
    if low and len(supply.volts) > 1 and not has_source(supply, fitting):
        phases = listed(low)
        yield f"the power factor is under {_LOW_POWER_FACTOR} on {phases}; a CT may be on the wrong phase"


def _is_split_phase(supply: Supply) -> bool:
    """Two legs that are 180 degrees apart have no third."""
    live = supply.live_phases
    between = supply.get("line_voltage_volts", "-".join(live)) or 0
    return len(live) == 2 and between > 0.95 * sum(supply.volts[phase] for phase in live)


def _has_moved(supply: Supply, phase: str) -> bool:
    """The meter's own volt-amperes fit neither side, which no single wrong scale would do."""
    own = abs(supply.get("phase_apparent_power_voltamperes", phase) or 0)
    if not own or (watts := abs(supply.watts[phase])) > own:
        return False
    misfits = own - supply.voltamperes[phase], watts - own * abs(supply.power_factors[phase])
    return all(abs(each) > _TOLERANCE * own for each in misfits)


def _is_lifted(supply: Supply, phase: str) -> bool:
    importing = [supply.volts[p] for p, watts in supply.watts.items() if watts > 0 and p in supply.volts]
    return supply.volts[phase] > _LIFTED * max(importing)


def _line_volts(supply: Supply) -> Iterator[float]:
    yield from (supply.get("line_voltage_volts", line) or 0 for line in LABEL_VALUES["line"])
    yield supply.get("average_line_voltage_volts") or 0
