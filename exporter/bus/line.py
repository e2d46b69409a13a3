"""A line's settings, and what its bytes cost in time."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from exporter.registers.planner import Cost
from exporter.registers.timing import Timing

FramingName = Literal["tcp", "rtu", "ascii"]
LAST_UNIT = 247

# Manuals give only the worst time to a reply. Plans assume this usual one.
TURNAROUND = 0.02
# A reply may come up to twice the timeout late: three timeouts after its request, and a margin.
LATEST_REPLY = 3.2
# Beyond the manual's timeout: for a USB adapter's buffering, and for a network and its gateway.
_SERIAL_MARGIN, _TCP_MARGIN = 0.1, 0.4
# A read's request and reply without their data, as RTU frames.
_READ_OVERHEAD = 8 + 5


@dataclass(frozen=True)
class Line:
    """A serial port, or a host and port. Behind a gateway, the serial settings only estimate time."""

    serial: str | None = None
    host: str = ""
    port: int = 502
    framing: FramingName = "tcp"
    baud: int = 9600
    parity: Literal["N", "E", "O"] = "N"
    data_bits: int = 8
    stop_bits: int = 1
    echo: bool = False
    timeout: float | None = None
    retries: int = 1
    gap: float = 0.0
    connect_delay: float = 0.0
    keep_open: bool = True
    udp: bool = False
    lenient: bool = False
    rs485: bool = False
    listen: bool = False

    @property
    def endpoint(self) -> str:
        """What tells this line from every other."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        return self.serial or f"{'udp://' if self.udp else ''}{host}:{self.port}"

    @property
    def serial_settings(self) -> str:
        """As in `9600 8N1`."""
        return f"{self.baud} {self.data_bits}{self.parity}{self.stop_bits}"

    @cached_property
    def is_numbered(self) -> bool:
        """Whether each reply must carry its request's transaction number."""
        return self.framing == "tcp" and not self.lenient

    @cached_property
    def byte_time(self) -> float:
        bits = 1 + self.data_bits + (self.parity != "N") + self.stop_bits
        return bits / self.baud * (2 if self.framing == "ascii" else 1)

    @property
    def frame_gap(self) -> float:
        """The silence that ends an RTU frame: 3.5 characters of at least 11 bits, and never under 1.75 ms."""
        return max(3.5 * self.byte_time, 3.5 * 11 / self.baud, 0.00175)

    @property
    def least_gap(self) -> float:
        return max(self.gap, self.frame_gap if self.serial and self.framing == "rtu" else 0)

    def patience(self, timing: Timing, byte_count: int) -> float:
        """How long a request and its reply, of `byte_count` bytes together, may take."""
        wire_time = byte_count * self.byte_time
        if self.timeout is not None:
            return self.timeout + (wire_time if self.serial else 0)
        return timing.timeout + wire_time + (_SERIAL_MARGIN if self.serial else _TCP_MARGIN)

    def cost(self, timing: Timing) -> Cost:
        silences = self.frame_gap + TURNAROUND + max(self.least_gap, timing.line_gap)
        return Cost(_READ_OVERHEAD * self.byte_time + silences, self.byte_time)
