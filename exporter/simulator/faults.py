"""What a bad line does to a reply, byte by byte. The tests and the soak use these."""

import asyncio
import random
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass

from exporter.bus.framing import FRAMINGS
from exporter.bus.line import FramingName
from exporter.simulator.wire import Answering, Send, Wire

# Fills each reply that must never become a reading.
POISON = 0xEE


@dataclass(frozen=True)
class Exchange:
    framing: FramingName
    request: bytes
    reply: bytes
    unit: int
    transaction: int
    send: Send
    # The client's timeout, and the source of every choice that a fault makes.
    timeout: float
    random: random.Random
    quirk: Callable[[bytes], bytes] = bytes

    def poisoned(self, unit: int = 0, function: int = 0, transaction: int = 0, size: int = 0) -> bytes:
        """A sound frame of poison, whose fields differ from the reply's by these amounts."""
        framing = FRAMINGS[self.framing]
        pdu = framing.pdu(self.reply)
        count = len(pdu) - 2 + size
        body = bytes([pdu[0] + function, count, *[POISON] * count])
        return self.quirk(framing.wrap(self.unit + unit, body, (self.transaction + transaction) % 0x10000))

    def send_later(self, seconds: float, data: bytes) -> None:
        asyncio.get_running_loop().call_later(seconds, self.send, data)

    async def send_in_pieces(self, data: bytes) -> None:
        cuts = sorted(self.random.sample(range(1, len(data)), 3))
        for start, end in zip([0, *cuts], [*cuts, len(data)], strict=True):
            self.send(data[start:end])
            await asyncio.sleep(0.002)


Fault = Callable[[Exchange], Awaitable[None] | object]


def _damaged(exchange: Exchange) -> None:
    """Other data under the reply's own checksum."""
    tail = 4 if exchange.framing == "ascii" else 2
    poisoned = exchange.poisoned()
    if poisoned[-tail:] != exchange.reply[-tail:]:
        exchange.send(poisoned[:-tail] + exchange.reply[-tail:])


async def _twice_soon(exchange: Exchange) -> None:
    """The copy comes while the next request is waiting for its own reply."""
    exchange.send(exchange.reply)
    await asyncio.sleep(exchange.timeout / 4)
    exchange.send(exchange.reply)


def _repeated_later(exchange: Exchange) -> None:
    exchange.send(exchange.reply)
    exchange.send_later(exchange.timeout * exchange.random.uniform(0, 2), exchange.reply)


def _noise(exchange: Exchange) -> bytes:
    like_a_reply = exchange.reply[: exchange.random.randint(1, 3)]
    return exchange.random.choice([b"\0", b"\xff", like_a_reply, exchange.random.randbytes(5)])


# These must cost no reading, even without a retry.
HARMLESS: Mapping[str, Fault] = {
    "stray_bytes": lambda x: x.send(_noise(x) + x.reply),
    "pieces": lambda x: x.send_in_pieces(x.reply),
    "echo": lambda x: x.send(x.request + x.reply),
    "echo_in_pieces": lambda x: x.send_in_pieces(x.request + x.reply),
    "twice": lambda x: x.send(x.reply + x.reply),
    "twice_soon": _twice_soon,
    "after_another_unit": lambda x: x.send(x.poisoned(unit=1) + x.reply),
}
# These lose the request.
HARMFUL: Mapping[str, Fault] = {
    "silence": lambda x: None,
    "late": lambda x: x.send_later(x.timeout * x.random.uniform(1.6, 2.4), x.poisoned()),
    # More than the checksum is lost, or the next frame could happen to complete it.
    "short": lambda x: x.send(x.poisoned()[: -x.random.randint(3, 6)]),
    "fewer_registers": lambda x: x.send(x.poisoned(size=-2)),
    "more_registers": lambda x: x.send(x.poisoned(size=2)),
    "other_unit": lambda x: x.send(x.poisoned(unit=1)),
    "other_function": lambda x: x.send(x.poisoned(function=1)),
    "echo_alone": lambda x: x.send(x.request),
}
_WITH_CHECKSUM: Mapping[str, Fault] = {"damaged": _damaged}
_WITH_TRANSACTION: Mapping[str, Fault] = {
    "other_transaction": lambda x: x.send(x.poisoned(transaction=-1)),
    "short_then_another": lambda x: x.send(x.poisoned()[:-2] + x.poisoned(transaction=-1)),
}


def harmful(framing: FramingName) -> dict[str, Fault]:
    """Every harmful fault that this framing can have."""
    return {**HARMFUL, **(_WITH_TRANSACTION if framing == "tcp" else _WITH_CHECKSUM)}


# What a faulty gateway makes of the header of each Modbus TCP reply. These need `lenient`.
QUIRKS: Mapping[str, Callable[[bytes], bytes]] = {
    "transaction_0": lambda frame: bytes(2) + frame[2:],
    "unit_1": lambda frame: frame[:6] + b"\x01" + frame[7:],
    "length_6": lambda frame: frame[:5] + b"\x06" + frame[6:],
    "all_three": lambda frame: bytes(5) + b"\x06\xff" + frame[7:],
}
# A reply that differs only in these may be just what such a gateway sends.
_ONLY_IN_THE_HEADER = ("other_unit", "after_another_unit", "other_transaction")
# A datagram comes whole or not at all, and by itself.
_ONLY_IN_A_STREAM = ("pieces", "echo_in_pieces")
_OF_DATAGRAMS: Mapping[str, Fault] = {
    "repeated": lambda x: (x.send(x.reply), x.send(x.reply)),
    "repeated_later": _repeated_later,
    "overtaken": lambda x: x.send_later(x.timeout * x.random.uniform(1.1, 2.4), x.reply),
    "cut_then_stray": lambda x: (x.send(x.poisoned()[:-4]), x.send(bytes(4))),
}


def every_fault(framing: FramingName, udp: bool = False, lenient: bool = False) -> dict[str, Fault]:
    """Harmless or harmful, all that such a line can have and that can be told from a true reply."""
    faults = {**HARMLESS, **harmful(framing), **(_OF_DATAGRAMS if udp else {})}
    left_out = (*(_ONLY_IN_A_STREAM if udp else ()), *(_ONLY_IN_THE_HEADER if lenient else ()))
    return {name: fault for name, fault in faults.items() if name not in left_out}


class FaultyWire(Wire):
    """Asks `choose` what should befall each reply."""

    def __init__(
        self, units: Mapping[int, Answering], framing: FramingName, timeout: float, seed: int = 0
    ) -> None:
        super().__init__(units, framing)
        self.choose: Callable[[Exchange], Fault | None] = lambda _: None
        # One of QUIRKS, for every reply.
        self.quirk: Callable[[bytes], bytes] = bytes
        self.random, self._timeout = random.Random(seed), timeout

    async def exchange(self, request: bytes, send: Send) -> None:
        replies: list[bytes] = []
        await super().exchange(request, replies.append)
        for reply in map(self.quirk, replies):
            unit, transaction = self.address_of(request)
            exchange = Exchange(
                self.framing, request, reply, unit, transaction, send, self._timeout, self.random, self.quirk
            )
            if not (fault := self.choose(exchange)):
                send(reply)
            elif asyncio.iscoroutine(outcome := fault(exchange)):
                await outcome
