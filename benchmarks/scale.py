"""From 20 to 20,000 MultiCubes, twenty to a bus, polled every ten seconds."""

import gzip
import threading
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from statistics import median

from benchmarks.meters import meters
from benchmarks.processes import Server, exporter

UNITS, INTERVAL, SCRAPE_INTERVAL = range(1, 21), 10, 5
COUNTS = 20, 1000, 10_000, 20_000
# The first polls come at once, and are on their grid this long after the last of them.
SETTLED, SECONDS = 20, 60


@contextmanager
def _watching_for_stalls(server: Server) -> Iterator[list[tuple[float, float]]]:
    """Ask /-/healthy every 10 ms: a stall of the loop delays the answer by all but 10 ms of its length."""
    delays: list[tuple[float, float]] = []
    done = threading.Event()

    def watch() -> None:
        connection = HTTPConnection("127.0.0.1", server.port)
        while not done.wait(0.01):
            asked = time.monotonic()
            connection.request("GET", "/-/healthy")
            connection.getresponse().read()
            delays.append((asked, time.monotonic() - asked))

    (thread := threading.Thread(target=watch)).start()
    try:
        yield delays
    finally:
        done.set()
        thread.join()


def _time_until_served(server: Server, metric: bytes, count: int) -> float:
    while gzip.decompress(server.get(gzip=True)).count(b"\n%b{" % metric) < count:
        time.sleep(max(0.4, count / 10_000))
    return time.monotonic() - server.started_at


def _scrape_for(server: Server, seconds: float) -> list[float]:
    began, took = time.monotonic(), []
    for turn in range(int(seconds / SCRAPE_INTERVAL)):
        asked = time.monotonic()
        server.get(gzip=True)
        took.append(time.monotonic() - asked)
        time.sleep(max(0, began + (turn + 1) * SCRAPE_INTERVAL - time.monotonic()))
    return took


def _off_grid(polls: Iterable[list[float]]) -> float:
    return max(abs(at - times[0] - turn * INTERVAL) for times in polls for turn, at in enumerate(times))


def _measure(count: int, sizes: list[tuple[int, float]]) -> Iterator[tuple[str, str]]:
    with (
        meters("nd-multicube", 514, count // len(UNITS)) as site,
        exporter(site.buses, "nd-multicube", UNITS, INTERVAL) as server,
    ):
        first_scrape = time.monotonic() - server.started_at
        with _watching_for_stalls(server) as delays:
            all_up = _time_until_served(server, b"meter_up", count)
            all_counted = _time_until_served(server, b"meter_active_energy_imported_watthours_total", count)
            time.sleep(SETTLED)
            began, cpu = time.monotonic(), server.cpu_seconds()
            scrapes = _scrape_for(server, SECONDS)
            cpu, ended = server.cpu_seconds() - cpu, time.monotonic()
        memory, series = server.peak_mebibytes(), server.get().count(b"\nmeter_")
        missed = sum(server.values("meter_exporter_missed_polls_total"))
        polls = site.polls_between(began, began + SECONDS).values()
    by_second = Counter(int(at - began) for times in polls for at in times)
    early, late = (
        max(delay for at, delay in delays if (at >= began) == is_late) for is_late in (False, True)
    )
    yield "series", f"{series:,}"
    yield "CPU", f"{cpu / (ended - began):.3f} cores"
    yield "peak memory", f"{memory:.0f} MiB"
    sizes.append((series, memory))
    if more := series - sizes[0][0]:
        yield "memory for each further series", f"{(memory - sizes[0][1]) * 2**20 / more:.0f} bytes"
    yield "scrape, median and slowest", f"{1000 * median(scrapes):.0f} ms, {1000 * max(scrapes):.0f} ms"
    yield "slowest /-/healthy, at the start and later", f"{1000 * early:.0f} ms, {1000 * late:.0f} ms"
    yield (
        "first scrape; with every meter; every counter",
        f"{first_scrape:.1f}, {all_up:.1f}, {all_counted:.1f} s",
    )
    yield "polls missed", f"{missed:.0f}"
    yield "furthest poll from its grid", f"{1000 * _off_grid(polls):.0f} ms"
    later = ([at for at in times if at >= began + SECONDS / 2] for times in polls)
    yield "the same, in the second half", f"{1000 * _off_grid(later):.0f} ms"
    yield "polls in a second, fewest and most", f"{min(by_second.values())}, {max(by_second.values())}"


def measure() -> Iterator[tuple[str, str]]:
    sizes: list[tuple[int, float]] = []
    for count in COUNTS:
        yield from ((f"{count:,} meters, {what}", figure) for what, figure in _measure(count, sizes))
