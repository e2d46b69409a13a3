"""One line of the soak: meters that glitch, behind a wire with faults that remembers what it did."""

import random
import struct
from collections import Counter, deque
from collections.abc import Iterator
from time import monotonic
from typing import NamedTuple

from exporter.bus.line import LATEST_REPLY, FramingName
from exporter.bus.link import Link
from exporter.simulator.faults import QUIRKS, Exchange, Fault, FaultyWire, every_fault
from exporter.simulator.wire import Send

TIMEOUT, UNITS = 0.25, range(1, 5)
# In timeouts from the request. A later reply is a stated limit of the exporter.
_LATEST = 3
POWER_AT, ENERGY_AT = 0, 100
# A value names its read and its unit, and counts the reads.
_BASES, _PER_UNIT = {POWER_AT: 10**8, ENERGY_AT: 2 * 10**8}, 10**6
_GLITCHES = ("zeros", "ones", "too_high", "too_low", "frozen", "all_zeros")
_GLITCH_RATE, _LONG_GLITCH_RATE, _LONG_GLITCH = 0.02, 0.003, (12, 60)
# A glitch from the first poll on cannot be told from a total.
_CALM_POLLS = 10


class Kind(NamedTuple):
    way: str
    framing: FramingName
    quirk: str = ""

    def __str__(self) -> str:
        return f"{self.framing} framing over {self.way}" + (
            f", lenient for {self.quirk}" if self.quirk else ""
        )


KINDS = (
    *(Kind(way, framing) for way in ("tcp", "udp") for framing in ("tcp", "rtu", "ascii")),
    *(Kind("serial", framing) for framing in ("rtu", "ascii")),
    *(Kind("tcp", "tcp", quirk) for quirk in QUIRKS),
    Kind("udp", "tcp", "all_three"),
)


class Meter:
    def __init__(self, unit: int, wire: "SoakWire") -> None:
        self.wire = wire
        self._counts = {address: base + unit * _PER_UNIT for address, base in _BASES.items()}
        # When each of the last reads was, and what it would be right to serve after it; None if nothing.
        self.truths: dict[int, deque[tuple[float, int | None]]] = {at: deque(maxlen=8) for at in _BASES}
        self.glitch, self._stuck_at, self._polls_left = "", 0, _CALM_POLLS

    def answer(self, pdu: bytes) -> bytes:
        function, address, count = struct.unpack(">BHH", pdu)
        if address == POWER_AT:
            self._begin_poll(self.wire.random)
        self._counts[address] += 1
        value = self._counts[address]
        is_glitch = self.glitch == "all_zeros" or (bool(self.glitch) and address == ENERGY_AT)
        if is_glitch:
            value = self._stuck_at
        # A total that stands still is one that the meter did have.
        self.truths[address].append((monotonic(), None if is_glitch and self.glitch != "frozen" else value))
        return bytes([function, 2 * count]) + value.to_bytes(4)[: 2 * count]

    def verdict(self, address: int, served: float) -> str:
        """Without numbers, a copy of a reply to the same request looks like a value that has not changed."""
        truths = self.truths[address]
        if served == truths[-1][1]:
            return "right"
        is_numbered = self.wire.framing == "tcp" and not self.wire.kind.quirk
        since = truths[-1][0] - LATEST_REPLY * TIMEOUT
        is_copy = not is_numbered and any(served == value and at > since for at, value in truths)
        return "repeated" if is_copy else "wrong"

    def _begin_poll(self, dice: random.Random) -> None:
        self._polls_left -= 1
        if self._polls_left > 0:
            return
        if self.glitch:
            self.glitch, self._polls_left = "", _CALM_POLLS
        elif (throw := dice.random()) < _GLITCH_RATE:
            is_long, total = throw < _LONG_GLITCH_RATE, self._counts[ENERGY_AT]
            self.glitch = dice.choice(_GLITCHES)
            self._polls_left = dice.randint(*_LONG_GLITCH) if is_long else dice.randint(1, 2)
            stuck = {"ones": 0xFFFFFFFF, "too_high": 4 * total, "too_low": total // 3, "frozen": total}
            self._stuck_at = stuck.get(self.glitch, 0)
            self.wire.tally["long glitches" if is_long else "short glitches"] += 1


def _late(exchange: Exchange) -> None:
    """Not poison, which a stalled loop would rightly take for a reply in time. A value names its own read."""
    exchange.send_later(TIMEOUT * exchange.random.uniform(1.1, 2.4), exchange.reply)


class SoakWire(FaultyWire):
    def __init__(self, kind: Kind, seed: int, fault_rate: float, tally: Counter[str]) -> None:
        super().__init__({}, kind.framing, TIMEOUT, seed)
        self.kind, self.tally, self._fault_rate = kind, tally, fault_rate
        self.meters = {unit: Meter(unit, self) for unit in UNITS}
        self.units, self.choose, self.quirk = {**self.meters}, self._choose, QUIRKS.get(kind.quirk, bytes)
        faults = every_fault(kind.framing, kind.way == "udp", bool(kind.quirk))
        self._faults = list({**faults, "late": _late}.items())
        self._events: deque[tuple[float, str, bytes]] = deque(maxlen=40)
        self._sent_at: dict[bytes, float] = {}

    def time_requests_of(self, link: Link) -> None:
        """The wire shares its loop with the exporter, and must not make a reply later than it means to."""
        send = link.send

        def timed(frame: bytes) -> None:
            self._sent_at[frame] = monotonic()
            send(frame)

        link.send = timed  # type: ignore[method-assign]

    async def exchange(self, request: bytes, send: Send) -> None:
        too_late = self._sent_at.pop(request, 0) + _LATEST * TIMEOUT

        def noted(data: bytes) -> None:
            if (now := monotonic()) < too_late:
                self._events.append((now, "<", data))
                send(data)
            else:
                self.tally["overdue"] += 1

        self._events.append((monotonic(), ">", request))
        await super().exchange(request, noted)

    def story(self) -> Iterator[str]:
        """The last requests, faults and bytes sent back."""
        now = monotonic()
        for at, what, data in self._events:
            yield f"{at - now:9.3f} s  {what} {repr(data) if self.framing == 'ascii' else data.hex(' ')}"

    def _choose(self, exchange: Exchange) -> Fault | None:
        if self.random.random() >= self._fault_rate:
            return None
        name, fault = self.random.choice(self._faults)
        self.tally["faults"] += 1
        self._events.append((monotonic(), f"fault `{name}` befalls", exchange.reply))
        return fault
