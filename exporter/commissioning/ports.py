"""The serial ports that exist, for a user who named one that does not. None of them is opened."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path

from exporter.bus.line import Line

# USB adapters, the built-in ports of small boards, and macOS. Linux has ttyS0 to ttyS31 on any machine.
_PATTERNS = ("ttyUSB*", "ttyACM*", "ttyAMA*", "ttymxc*", "ttySC*", "serial[0-9]", "cu.*", "serial/by-id/*")
_DEVICES, _TTYS = Path("/dev"), Path("/sys/class/tty")


def port_hints(lines: Iterable[Line]) -> list[str]:
    """Lines of text; none unless a port is missing."""
    paths = [Path(line.serial) for line in lines if line.serial and os.name == "posix"]
    missing = [path for path in paths if not os.path.exists(path)]  # noqa: PTH110
    if not missing:
        return []
    if ports := _ports(missing):
        return ["These serial ports exist:", *(f"  {port}" for port in ports)]
    return ["No serial port was found. In a container, pass the adapter in as a device."]


def _ports(missing: Iterable[Path]) -> list[Path]:
    found = {port for pattern in _PATTERNS for port in _DEVICES.glob(pattern)}
    found |= {_DEVICES / each.parent.name for each in _TTYS.glob("ttyS[0-9]*/type") if _is_fitted(each)}
    for path in missing:
        stem = path.name.rstrip("0123456789")
        if stem not in (path.name, "ttyS", ""):
            found |= set(path.parent.glob(f"{glob.escape(stem)}[0-9]*"))
    return sorted(port for port in found if port.is_char_device())


def _is_fitted(uart_type: Path) -> bool:
    try:
        return uart_type.read_text().strip() != "0"
    except OSError:
        return False
