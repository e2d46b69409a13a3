"""Which readings the other master makes available, on a bus that is only listened to."""

from typing import NamedTuple

from exporter.collector.meter import Meter
from exporter.profiles.units import title

_SPANS_NAMED = 6


class Available(NamedTuple):
    has_energy: bool
    # The titles of the readings, and the registers of the settings that would give more.
    readings: str
    missing: str


def available_of(meter: Meter) -> Available | None:
    """None for a meter that is polled, or not heard."""
    if not (hearing := meter.report.hearing) or not meter.report.up.value:
        return None
    spans = [str(span) for span in hearing.missing]
    missing = ", ".join(spans[:_SPANS_NAMED]) + " and more" * (len(spans) > _SPANS_NAMED)
    return Available(hearing.has_energy, ", ".join(dict.fromkeys(map(title, hearing.metrics))), missing)
