"""What another master's requests make available of a meter."""

from typing import NamedTuple

from exporter.profiles.vocabulary import Metric
from exporter.registers.fields import Span


class Hearing(NamedTuple):
    metrics: tuple[Metric, ...] = ()
    has_energy: bool = False
    # Settings that are never heard, and without which readings that are heard cannot be served.
    missing: tuple[Span, ...] = ()
