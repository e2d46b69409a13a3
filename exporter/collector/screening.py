"""Look at a poll's replies as a whole, before any of them is served."""

from collections.abc import Container
from time import monotonic

from exporter.bus.errors import BusError, Reason
from exporter.collector.readings import Batch, Reading, Reply
from exporter.profiles.quantities import is_energy_total, quantity_of

_KINDS_OF_A_WRONG_PROFILE = 2
_POWER = "meter_active_power_watts"


def check_awake(replies: list[Reply]) -> None:
    """Zero volts beside a real total is a dead supply. Beside a total of zero it is no reading."""
    if all(batch.is_blank for batch, _ in replies) and any(
        value is not None and _is_total(reading)
        for batch, values in replies
        for reading, value in zip(batch.readings, values, strict=True)
    ):
        raise BusError(Reason.ASLEEP)


def check_plausible(replies: list[Reply]) -> None:
    kinds = {kind: value for reply in replies for kind, value in reply.impossible()}
    if len(kinds) >= _KINDS_OF_A_WRONG_PROFILE:
        raise BusError(Reason.IMPLAUSIBLE, ", ".join(f"{kind} {value:,.6g}" for kind, value in kinds.items()))


def publish(replies: list[Reply], is_guarded: bool, already_served: Container[Batch] = ()) -> set[str]:
    """Serve the replies, but for any that is zeros for no reason. Returns why counters are newly in doubt."""
    doubts, now = set(), monotonic()
    for batch, values in replies:
        if batch in already_served:
            continue
        is_blank = batch.is_blank
        if is_blank and 0 in values and _is_no_reading(batch, is_guarded):
            batch.fail("asleep")
        else:
            doubts |= batch.serve(now, values, lambda: _is_loaded(replies))
        batch.was_blank = is_blank
    return doubts


def _is_no_reading(blank: Batch, is_guarded: bool) -> bool:
    """The meter may have woken, or fallen asleep, between two requests of one poll."""
    totals = [reading for reading in blank.readings if _is_total(reading)]
    if any(map(_is_voltage, blank.readings)):
        # Without a total beside them, zero volts are believed the second time.
        return bool(totals) or (is_guarded and not blank.was_blank)
    has_gauges = any(reading.point.metric.type == "gauge" for reading in blank.readings)
    return has_gauges and any(reading.guard and reading.guard.value for reading in totals)


def _is_total(reading: Reading) -> bool:
    """A counter of unknown meaning is one once it has been above zero."""
    metric = reading.point.metric
    return is_energy_total(metric) or bool(reading.guard and reading.guard.value and metric.group != "status")


def _is_voltage(reading: Reading) -> bool:
    quantity = quantity_of(reading.point.metric)
    return bool(quantity and quantity.kind == "voltage") and reading.point.metric.group == "power"


def _is_loaded(replies: list[Reply]) -> bool:
    return any(
        value and reading.point.metric.name == _POWER
        for batch, values in replies
        for reading, value in zip(batch.readings, values, strict=True)
    )
