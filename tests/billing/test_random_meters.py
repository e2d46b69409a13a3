"""Uneven loads with outages, moves, replicas and a reset, against the energy that was made up to flow."""

import random
from itertools import accumulate

from tests.billing.stories import DAY, HOUR, START, imported, kinds, reporting, total

STEP, METERS = 120, 60
TIMES = range(START - HOUR, START + 3 * DAY + HOUR, STEP)
FIRST, LAST = TIMES.index(START), TIMES.index(START + 3 * DAY)


def made_up(name, chance):
    """Its series, the watt-hours of each step, and the step that is lost to a reset."""
    peak, busy = chance.choice([30, 3000, 100_000]), chance.choice([0.02, 0.3, 1])
    steps = []
    while len(steps) < len(TIMES):
        level = chance.random() * peak * (chance.random() < busy)
        steps += [int(level * chance.uniform(0.7, 1)) for _ in range(chance.randint(5, 60))]
    values = list(accumulate(steps[1 : len(TIMES)], initial=10**8))
    reset = chance.choice([None, chance.randrange(FIRST + 20, 700)])
    if reset:
        values[reset:] = [value - values[reset] for value in values[reset:]]
    samples = list(zip(TIMES, values, strict=True))
    left = chance.randrange(720, LAST - 100)
    back = left + chance.choice([0, 3, 40])
    series = [total(name, samples[:left]), total(name, samples[back:], instance=chance.choice("ab"))]
    if chance.random() < 0.5:
        lagging = [(at + 2 * STEP + 50, value) for at, value in samples]
        series.append(total(name, lagging[chance.randrange(1000) : -chance.randrange(1, 1000)], instance="c"))
    return series, steps, reset


def test_no_energy_is_lost_or_invented(tmp_path):
    meters = {f"m{seed}": made_up(f"m{seed}", random.Random(seed)) for seed in range(METERS)}
    with reporting(tmp_path, [each for series, _, _ in meters.values() for each in series]) as prometheus:
        lines = prometheus.rows(until=TIMES[LAST])
    for name, (_, steps, reset) in meters.items():
        flowed = sum(steps[FIRST + 1 : LAST + 1]) - (steps[reset] if reset else 0)
        assert imported(lines[name]) * 1000 == flowed, (name, lines[name]["notes"])
        assert kinds(lines[name]).count("reset") == bool(reset)
        assert "left out" not in lines[name]["notes"]
