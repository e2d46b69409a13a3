"""How long ten meters on one 9600 baud line take, beside the least that the wire allows."""

import time
from collections.abc import Iterator
from itertools import chain

from benchmarks.collectd import collectd
from benchmarks.meters import BAUD, Meters, exchange_time, meters
from benchmarks.processes import exporter

UNITS = range(1, 11)
# Worked out from the manuals: the registers in each read of the best plan, and the silence after a reply.
# Where a meter asks for none, that is the 3.5 characters of 11 bits that end a frame.
BEST_PLANS = {
    "nd-multicube": (514, (10, 25, 6), 0.005),
    "frer": (0x100, (32, 30), 0.015),
    "eastron-sdm630": (0x48, (80, 2, 26), 38.5 / BAUD),
    "schneider-iem3000": (3203, (38, 32, 2, 24), 38.5 / BAUD),
}
# Far shorter than a sweep, so that the line never rests.
INTERVAL = 0.1
# In this time each meter's settings are read again once.
SECONDS = 60


def _sweep(line: Meters, sweeps: int) -> float:
    """The mean time of a round of polls, after the first, which also sets the meters up."""
    while len(times := sorted(chain(*line.seen().values()))) <= (sweeps + 1) * len(UNITS):
        time.sleep(1)
    return (times[(sweeps + 1) * len(UNITS)] - times[len(UNITS)]) / sweeps


def measure() -> Iterator[tuple[str, str]]:
    for profile, (marker, reads, gap) in BEST_PLANS.items():
        limit = len(UNITS) * sum(exchange_time(registers) + gap for registers in reads)
        with meters(profile, marker) as line, exporter(line.buses, profile, UNITS, INTERVAL):
            sweep = _sweep(line, round(SECONDS / limit))
        yield (
            f"Ten {profile} meters, a sweep",
            f"{sweep:.3f} s, {sweep / limit:.3f} times the limit of {limit:.3f} s",
        )
        # collectd cannot keep a FRER's silences.
        if profile != "frer":
            with meters(profile, marker) as line, collectd(line.buses, UNITS, INTERVAL, profile):
                yield f"Ten {profile} meters, collectd's sweep", f"{_sweep(line, 1):.1f} s"
