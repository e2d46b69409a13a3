"""What it costs to hear a line that never rests, through a pseudo-terminal."""

import asyncio
import itertools
import multiprocessing
import os
import random
import struct
import time
import tty
from collections.abc import Iterator

import uvloop

from exporter.bus.framing import FRAMINGS
from exporter.bus.line import Line
from exporter.bus.listening import ListeningBus

SECONDS = 10
# A USB adapter hands over what it has every 16 ms.
_HANDOVER = 0.016


def _short_pairs() -> bytes:
    """Reads of one float, which make the most frames."""
    dice, wrap = random.Random(0), FRAMINGS["rtu"].wrap
    return b"".join(
        wrap(1 + at % 8, struct.pack(">BHH", 4, 2 * (at % 25), 2), 0)
        + wrap(1 + at % 8, b"\x04\x04" + dice.randbytes(4), 0)
        for at in range(1000)
    )


def _talk(descriptor: int, stream: bytes, baud: int) -> None:
    began, size, endless = time.monotonic(), round(baud / 10 * _HANDOVER), itertools.cycle(stream)
    for turn in itertools.count(1):
        os.write(descriptor, bytes(itertools.islice(endless, size)))
        time.sleep(max(0, began + turn * _HANDOVER - time.monotonic()))


async def _hear(port: str, baud: int) -> str:
    bus = ListeningBus(Line(serial=port, baud=baud, framing="rtu", listen=True))
    hearing, began = asyncio.create_task(bus.run()), time.process_time()
    await asyncio.sleep(SECONDS)
    share = (time.process_time() - began) / SECONDS
    hearing.cancel()
    await asyncio.wait([hearing])
    rates = f"{bus.traffic.bytes / SECONDS:,.0f} bytes and {bus.traffic.pairs / SECONDS:,.0f} pairs a second"
    return f"{share:.1%} of a core, for {rates}"


def measure() -> Iterator[tuple[str, str]]:
    pairs, noise = _short_pairs(), random.Random(0).randbytes(100_000)
    for what, stream, baud in ("pairs", pairs, 9600), ("pairs", pairs, 115200), ("noise", noise, 115200):
        ours, theirs = os.openpty()
        tty.setraw(theirs)
        master = multiprocessing.get_context("fork").Process(target=_talk, args=(ours, stream, baud))
        master.start()
        try:
            yield (
                f"Listening to {what} at {baud} baud, without a pause",
                uvloop.run(_hear(os.ttyname(theirs), baud)),
            )
        finally:
            master.terminate()
            master.join()
            os.close(ours)
            os.close(theirs)
