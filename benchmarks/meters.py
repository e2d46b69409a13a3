"""Simulated meters in a process of their own, cheap enough for thousands. They note when each poll begins."""

import asyncio
import multiprocessing
import os
import struct
import threading
import time
import tty
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from multiprocessing.connection import Connection
from typing import Any, cast

import uvloop

from exporter.bus.framing import FRAMINGS
from exporter.profiles.catalogue import Catalogue
from exporter.registers.fields import Span
from exporter.simulator.device import Device
from exporter.simulator.loads import Consumer, office

BAUD, TURNAROUND = 9600, 0.02
BYTE_TIME = 10 / BAUD
# When each poll began, by bus and unit.
Polls = dict[tuple[int, int], list[float]]


def exchange_time(registers: int) -> float:
    """A request, the silence that ends it, the turnaround and the reply."""
    return (8 + 3.5 + 5 + 2 * registers) * BYTE_TIME + TURNAROUND


class _Answers:
    """Every meter plays the same day. If hurried, a poll is a minute of it, so nearly every value changes."""

    def __init__(self, profile: str, marker: int, is_hurried: bool) -> None:
        self._is_hurried = is_hurried
        self._unit = Device("m", Catalogue()[profile], 1, [Consumer(40_000, office)]).units[1]
        self._marker, self._start = marker, time.time()
        self._data = cache(self._data_at)
        self.polls: Polls = defaultdict(list)

    def answer(self, bus: int, unit: int, pdu: bytes) -> bytes:
        function, address, count = struct.unpack(">BHH", pdu)
        polls = self.polls[bus, unit]
        if address <= self._marker < address + count:
            polls.append(time.monotonic())
        return bytes([function, 2 * count]) + self._data(function, address, count, len(polls))

    def _data_at(self, function: int, address: int, count: int, poll: int) -> bytes:
        # Energy rises at its true pace, a second for each poll.
        is_energy = address <= self._marker < address + count
        seconds = 60 * poll if self._is_hurried and not is_energy else poll
        return self._unit.read(Span(function, address, count), self._start + seconds)


class _Gateway(asyncio.Protocol):
    def __init__(self, bus: int, answers: _Answers) -> None:
        self._bus, self._answers = bus, answers

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def data_received(self, data: bytes) -> None:
        pdu = self._answers.answer(self._bus, data[6], data[7:12])
        self._transport.write(data[:4] + (len(pdu) + 1).to_bytes(2) + data[6:7] + pdu)


def _serve_line(terminal: int, answers: _Answers) -> None:
    while request := os.read(terminal, 8):
        came = time.monotonic()
        pdu = answers.answer(0, request[0], request[1:6])
        reply = FRAMINGS["rtu"].wrap(request[0], pdu, 0)
        time.sleep(max(0, came + exchange_time(pdu[1] // 2) - time.monotonic()))
        os.write(terminal, reply)


def _main(pipe: Connection, profile: str, marker: int, gateways: int) -> None:
    async def serve() -> None:
        loop, answers = asyncio.get_running_loop(), _Answers(profile, marker, is_hurried=gateways > 0)
        buses: list[dict[str, Any]] = []
        for bus in range(gateways):
            server = await loop.create_server(partial(_Gateway, bus, answers), "127.0.0.1", 0)
            buses.append({"tcp": f"127.0.0.1:{server.sockets[0].getsockname()[1]}"})
        if not gateways:
            ours, theirs = os.openpty()
            tty.setraw(theirs)
            threading.Thread(target=_serve_line, args=(ours, answers), daemon=True).start()
            buses.append({"serial": os.ttyname(theirs), "baud": BAUD})
        pipe.send(buses)
        while await asyncio.to_thread(pipe.recv):
            pipe.send(dict(answers.polls))

    uvloop.run(serve())


@dataclass
class Meters:
    buses: list[dict[str, Any]]
    _pipe: Connection

    def seen(self) -> Polls:
        self._pipe.send(True)
        return cast(Polls, self._pipe.recv())

    def polls_between(self, start: float, end: float) -> Polls:
        return {key: [at for at in times if start <= at < end] for key, times in self.seen().items()}


@contextmanager
def meters(profile: str, marker: int, gateways: int = 0) -> Iterator[Meters]:
    """Behind TCP gateways that answer at once, or else on a line that takes its true time.

    A poll is a read of the register `marker`.
    """
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=_main, args=(theirs, profile, marker, gateways), daemon=True)
    process.start()
    try:
        yield Meters(ours.recv(), ours)
    finally:
        process.kill()
        process.join()
