"""Scan a line under one serial setting after another, when its own is not known."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from exporter.bus.line import Line
from exporter.commissioning.scan import Scan
from exporter.profiles.model import Profile

# Most devices leave the factory with one of the first four.
_BAUD_RATES = ((9600, 19200), (38400, 4800, 2400, 57600, 115200))
_PARITIES: dict[str, Literal["N", "E", "O"]] = {"none": "N", "even": "E", "odd": "O"}


def common_settings(line: Line, profiles: Sequence[Profile] = ()) -> list[Line]:
    """The line as it is given, the others from the likeliest on, and then any other factory setting."""
    lines = [line]
    for rates in _BAUD_RATES:
        for baud in rates:
            lines += [replace(line, baud=baud, parity="N"), replace(line, baud=baud, parity="E")]
        # Without parity the standard asks for a second stop bit, and some meters insist.
        lines += [replace(line, baud=baud, parity="N", stop_bits=2) for baud in rates[:2]]
        lines += [replace(line, baud=baud, parity="O") for baud in rates]
    for factory in (profile.about.factory for profile in profiles):
        if factory.baud:
            parity = _PARITIES[factory.parity or "none"]
            lines.append(replace(line, baud=factory.baud, parity=parity, stop_bits=factory.stop_bits or 1))
    return list(dict.fromkeys(lines))


class Search:
    """It can be cancelled at any time, and keeps what it has found."""

    def __init__(self, lines: Sequence[Line], profiles: Sequence[Profile]) -> None:
        self._lines, self._profiles = lines, profiles
        self.scans: list[Scan] = []

    async def run(self, units: Sequence[int], on_unit: Callable[[Scan, int], None]) -> None:
        for line in self._lines:
            self.scans.append(scan := Scan(line, self._profiles))
            await scan.run(units, lambda unit: on_unit(self.scans[-1], unit))
            if scan.has_answers:
                return

    @property
    def finished(self) -> list[Scan]:
        """Those that asked every unit."""
        return [scan for scan in self.scans if scan.stopped_at is None]

    @property
    def failed(self) -> list[Scan]:
        return [scan for scan in self.scans if scan.error]

    @property
    def best(self) -> Scan:
        """The scan that something answered; else the one that tells most."""
        return max(self.scans, key=lambda scan: (scan.has_answers, not scan.error, bool(scan.garbled)))
