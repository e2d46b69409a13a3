"""Poll every kind of line while it has faults and its meters glitch, and check every value served.

python -m benchmarks.soak [POLLS] [--faults SHARE] [--seed N]
"""

import argparse
import asyncio
import json
import logging
import os
import resource
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import AsyncExitStack
from pathlib import Path
from time import monotonic, process_time
from typing import Any

import uvloop

from benchmarks.processes import mebibytes
from benchmarks.soak_line import ENERGY_AT, KINDS, POWER_AT, TIMEOUT, UNITS, Meter, SoakWire
from exporter.bus.link import Link
from exporter.collector.board import Board
from exporter.collector.collector import Collector
from exporter.collector.turns import shorten_collections
from exporter.config.loader import load_site
from exporter.profiles.vocabulary import Metric

POLLS, FAULT_RATE, INTERVAL = 1_000_000, 0.05, 0.3
BUSES = 20 * len(KINDS)
# The two reads look the same on the wire.
PROFILE = f"""
points:
  - {{address: {POWER_AT}, type: u32, metric: active_power_watts}}
  - {{address: {ENERGY_AT}, type: u32, metric: active_energy_imported_watthours_total}}
"""
ADDRESSES = {"meter_active_power_watts": POWER_AT, "meter_active_energy_imported_watthours_total": ENERGY_AT}
_STORIES = 20


class _CheckedLines(dict[Any, bytes]):
    def __init__(self, address: int, meters: dict[bytes, Meter], tally: Counter[str]) -> None:
        self._address, self._meters, self._tally = address, meters, tally

    def __setitem__(self, key: object, line: bytes) -> None:
        meter, value = self._meters[line.split(b'"')[1]], float(line.rpartition(b" ")[2])
        verdict, latest = meter.verdict(self._address, value), meter.truths[self._address][-1][1]
        self._tally[verdict] += 1
        if verdict == "wrong" and self._tally[verdict] <= _STORIES:
            said = f"WRONG: {line.decode().strip()}, not {latest}; glitch: {meter.glitch or 'none'}"
            print(f"{said}; {meter.wire.kind}", *meter.wire.story(), sep="\n", file=sys.stderr, flush=True)
        super().__setitem__(key, line)


class _CheckedBoard(Board):
    def __init__(self, meters: dict[bytes, Meter], tally: Counter[str]) -> None:
        super().__init__()
        self._checked = {name: _CheckedLines(address, meters, tally) for name, address in ADDRESSES.items()}

    def lines_of(self, metric: Metric) -> dict[Any, bytes]:
        return self._checked[metric.name] if metric.name in self._checked else super().lines_of(metric)


async def _bus(name: int, wire: SoakWire, stack: AsyncExitStack) -> dict[str, object]:
    way, framing, quirk = wire.kind
    where = await stack.enter_async_context(
        {"tcp": wire.on_tcp, "udp": wire.on_udp, "serial": wire.on_pty}[way]()
    )
    meters = [{"name": f"{name}-{unit}", "profile": "soak", "unit": unit} for unit in UNITS]
    keys = {"framing": framing, "timeout": TIMEOUT, "baud": 115200, "echo": True}
    return {"name": name, way: where, **keys, **({"lenient": True} if quirk else {}), "meters": meters}


async def _soak(
    folder: Path, polls: int, fault_rate: float, seed: int
) -> tuple[Counter[str], list[tuple[float, int]]]:
    tally: Counter[str] = Counter()
    wires = [SoakWire(KINDS[at % len(KINDS)], seed * BUSES + at, fault_rate, tally) for at in range(BUSES)]
    meters = {f"{at}-{unit}".encode(): wire.meters[unit] for at, wire in enumerate(wires) for unit in UNITS}
    usage = []
    async with AsyncExitStack() as stack:
        buses = [await _bus(at, wire, stack) for at, wire in enumerate(wires)]
        (folder / "soak.yaml").write_text(PROFILE)
        (folder / "site").write_text(json.dumps({"interval": INTERVAL, "profile_dirs": ".", "buses": buses}))
        collector = Collector()
        collector.board = _CheckedBoard(meters, tally)
        stack.push_async_callback(collector.close)
        await collector.apply(load_site(folder / "site"))
        for wire, poller in zip(wires, collector.pollers, strict=True):
            assert isinstance(poller.bus.link, Link)
            wire.time_requests_of(poller.bus.link)
        shorten_collections()
        for part in 0.2, 0.6, 1:
            while sum(poller.report.polls.value or 0 for poller in collector.pollers) < part * polls:
                if (await asyncio.wait([collector.crashed], timeout=0.5))[0]:
                    collector.crashed.result()
            usage.append((mebibytes(os.getpid(), "VmRSS"), len(list(Path("/proc/self/fd").iterdir()))))
    return tally, usage


class _Errors(logging.Handler):
    """A bus's task starts again after an error, which must not pass unseen."""

    count = 0

    def emit(self, record: logging.LogRecord) -> None:
        self.count += 1
        print(self.format(record), file=sys.stderr)


def measure(polls: int = POLLS, fault_rate: float = FAULT_RATE, seed: int = 0) -> Iterator[tuple[str, str]]:
    logging.disable(logging.WARNING)
    logging.getLogger().addHandler(errors := _Errors())
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    began, cpu = monotonic(), process_time()
    with tempfile.TemporaryDirectory() as folder:
        tally, usage = uvloop.run(_soak(Path(folder), polls, fault_rate, seed))

    def counts(*names: str) -> str:
        return ", ".join(f"{tally[name]:,}" for name in names)

    yield (
        "Soak, polls and seconds",
        f"{polls:,} in {monotonic() - began:.0f}, of which {process_time() - cpu:.0f} on the CPU",
    )
    yield (
        "Soak, faults of the line, short and long glitches",
        counts("faults", "short glitches", "long glitches"),
    )
    yield "Soak, replies dropped because the soak itself had stalled", counts("overdue")
    yield "Soak, samples that are right, a moment old, and wrong", counts("right", "repeated", "wrong")
    yield "Soak, MiB after 20%, 60% and 100%", ", ".join(f"{memory:.1f}" for memory, _ in usage)
    yield "Soak, descriptors after 20%, 60% and 100%", ", ".join(str(count) for _, count in usage)
    if tally["wrong"] or errors.count or not tally["right"]:
        raise SystemExit("the soak served a wrong sample or no right one, or logged an error")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Check every value served from faulty lines.")
    parser.add_argument("polls", type=int, nargs="?", default=POLLS)
    parser.add_argument("--faults", type=float, default=FAULT_RATE, help="the share of requests with a fault")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    for what, figure in measure(given.polls, given.faults, given.seed):
        print(f"{what:<66}{figure}", flush=True)
