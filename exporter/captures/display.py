"""What a meter's display showed, as a maintainer writes it into a capture."""

import re
from dataclasses import dataclass
from decimal import Decimal

from exporter.documents.mistakes import quoted
from exporter.profiles.vocabulary import PREFIX

_SERIES = re.compile(r"([a-zA-Z_:][\w:]*)\s*(?:\{(.*)\})?")
_LABEL = re.compile(r'\s*(\w+)\s*=\s*"?([^"]*?)"?\s*')
_VALUE = re.compile(
    r"([-+]?[0-9]{1,30}(?:\.[0-9]{1,30})?(?:e[-+]?[0-9]{1,2})?)(?: *(?:±|\+-) *([0-9.]{1,9}) *%)?"
)


@dataclass(frozen=True)
class Shown:
    # With or without `meter_`.
    metric: str
    labels: tuple[tuple[str, str], ...]
    # None if the series must be absent.
    value: float | None
    tolerance: float = 0.0

    @property
    def names(self) -> tuple[str, str]:
        return self.metric, PREFIX + self.metric

    def agrees_with(self, served: float | None) -> bool:
        if served is None or self.value is None:
            return served is self.value
        return abs(served - self.value) <= self.tolerance * (1 + 1e-9)


def parse_shown(series: str, text: str) -> Shown:
    """A display may round or cut off, so a value may be out by one in its last digit."""
    found = _SERIES.fullmatch(series.strip())
    pairs = [_LABEL.fullmatch(pair) for pair in found[2].split(",")] if found and found[2] else []
    if not found or not all(pairs):
        raise ValueError(f"{quoted(series)} is no series; write one like phase_voltage_volts{{phase=L1}}")
    labels = tuple((pair[1], pair[2]) for pair in pairs if pair)
    if (text := text.strip().lower()) == "absent":
        return Shown(found[1], labels, None)
    if not (written := _VALUE.fullmatch(text)) or not re.fullmatch(r"[0-9]+(\.[0-9]+)?", written[2] or "0"):
        raise ValueError(f"{quoted(text)} is no reading; write 230.1, 1234.5e3, 4100 +- 2% or absent")
    value = Decimal(written[1])
    last_digit = Decimal(1).scaleb(int(value.as_tuple().exponent))
    tolerance = max(last_digit, abs(value) * Decimal(written[2] or 0) / 100)
    return Shown(found[1], labels, float(value), float(tolerance))
