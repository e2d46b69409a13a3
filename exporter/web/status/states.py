"""How a bus, a meter or a circuit is doing, in a word and a sentence."""

import time
from collections.abc import Iterator
from typing import NamedTuple

from exporter.bus.traffic import TrafficState
from exporter.collector.collector import AnyPoller
from exporter.collector.listener import Listener
from exporter.collector.meter import Meter
from exporter.profiles.units import duration

# A meter is late when it has gone unread for this many intervals, and seconds.
_LATE_INTERVALS, _LATE_SECONDS = 3, 10
_METRICS_NAMED = 2


class State(NamedTuple):
    word: str
    # What is wrong. A circuit that is down only because its meter is has none of its own.
    problem: str = ""


_UP, _WAITING, _DOWN = State("up"), State("waiting"), State("down")


def bus_state(poller: AnyPoller) -> State:
    if poller.bus.link.error:
        return State("down", sentence(poller.bus.link.error))
    if isinstance(poller, Listener):
        return _traffic_state(poller)
    if poller.report.is_overloaded:
        cure = "lengthen them, collect less, raise the baud rate or split the bus"
        return State("overloaded", f"Cannot keep to its intervals; {cure}")
    return _UP if poller.report.up.value else _WAITING


def _traffic_state(listener: Listener) -> State:
    if (traffic := listener.bus.traffic.state(time.monotonic())) is TrafficState.PAIRS:
        return _UP
    # The other master may not have got round to asking yet.
    return _WAITING if listener.report.up.value is None else State("down", sentence(traffic.value))


def state_of(meter: Meter, circuit: str = "") -> State:
    errors = meter.report.errors
    if "" in errors:
        return _DOWN if circuit else State("down", sentence(errors[""]))
    if circuit in errors:
        return State("down", sentence(errors[circuit]))
    if (age := age_of(meter)) is None:
        return _WAITING
    if age > max(_LATE_INTERVALS * meter.config.interval, _LATE_SECONDS):
        return State("late", "" if circuit else "Its polls are overdue, as the bus is busy with others")
    return _UP


def withholdings(meter: Meter) -> Iterator[tuple[str, State]]:
    """By circuit, what has been withheld for long: which readings, since when, why, and the cure."""
    for each in meter.report.long_withheld():
        names = ", ".join(metric.name for metric in each.metrics[:_METRICS_NAMED])
        if (more := len(each.metrics) - _METRICS_NAMED) > 0:
            names += f" and {more} more"
        span = duration(int(time.time() - each.since))
        yield each.circuit, State("withheld", f"Withheld for {span}: {names}. {sentence(each.why)}")


def age_of(meter: Meter) -> float | None:
    """Seconds since its last good poll."""
    then = meter.report.last_success.value
    return None if then is None else max(0, time.time() - then)


def sentence(error: Exception | str) -> str:
    text = str(error)
    return text[:1].upper() + text[1:]
