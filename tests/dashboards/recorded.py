"""A real Prometheus that holds a past written by a test, and scrapes any targets."""

from contextlib import contextmanager

from tests.support.prometheus import scraping, store

MINUTE, HOUR, DAY = 60, 3600, 86400
# A midnight in UTC, which began Wednesday 2023-11-15. Tests count their seconds from it.
ORIGIN = 1_700_006_400


def samples(name, value, times, /, **labels):
    """A list of one series. `value` is a number, or a function of the seconds since ORIGIN."""
    points = [(ORIGIN + t, value(t) if callable(value) else value) for t in times]
    return [(f"meter_{name}", {"job": "m", "instance": "a"} | labels, points)]


@contextmanager
def holding(folder, series, *targets):
    store(folder, (each for several in series for each in several))
    with scraping(folder, *targets) as prometheus:
        yield prometheus
