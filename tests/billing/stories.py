"""Made-up meters in a real Prometheus. Each has a steady load, so its energy is kilowatts times hours."""

import csv
import io
from contextlib import contextmanager
from datetime import UTC, datetime
from decimal import Decimal

from click.testing import CliRunner

from exporter.cli import main
from tests.support.prometheus import serving, store

IMPORTED, EXPORTED = (f"meter_active_energy_{way}_watthours_total" for way in ("imported", "exported"))
MINUTE, HOUR, DAY = 60, 3600, 86400
START = int(datetime(2024, 3, 10, tzinfo=UTC).timestamp())
NOON, END = START + 12 * HOUR, START + DAY


def steady(kw, since=START - HOUR, until=END + HOUR, at_start=1_000_000, every=MINUTE, lag=0):
    """Samples of a total that shows `at_start` watt-hours at START, or would have."""
    return [(at, at_start + kw * 1000 * (at - lag - START) / HOUR) for at in range(since, until + 1, every)]


def without(samples, after, before):
    return [(at, value) for at, value in samples if not after < at < before]


def shifted(samples, by, since, until=float("inf")):
    return [(at, value + by * (since <= at < until)) for at, value in samples]


def total(meter, *samples, metric=IMPORTED, **labels):
    joined = [sample for each in samples for sample in each]
    return metric, {"job": "meters", "instance": "a", "meter": meter, **labels}, joined


def info(metric, meter, since=START - HOUR, until=END + HOUR, **labels):
    return total(meter, steady(0, since, until, at_start=1), metric=metric, **labels)


def position(meter, role="load", **keys):
    return info("meter_position_info", meter, role=role, **keys)


class Reporter:
    def __init__(self, url):
        self.url = url

    def run(self, *flags, since=START, until=END):
        period = [] if "--month" in flags else ["--since", since, "--until", until]
        zone = [] if "--timezone" in flags else ["--timezone", "UTC"]
        return CliRunner().invoke(
            main, map(str, ["report", "--prometheus.url", self.url, *period, *zone, *flags])
        )

    def rows(self, *flags, **period):
        """The CSV's lines by their first cell, and their circuit if they have one."""
        result = self.run("--format", "csv", *flags, **period)
        assert result.exit_code == 0, (result.output, result.exception)
        lines = csv.DictReader(io.StringIO(result.stdout.removeprefix("\ufeff")))
        return {
            "/".join(filter(None, [next(iter(line.values())), line.get("circuit")])): line for line in lines
        }


def imported(line):
    return Decimal(line["imported_kwh"])


def kinds(line):
    return [note.partition(":")[0] for note in line["notes"].split("; ") if note]


@contextmanager
def reporting(folder, series):
    store(folder, series)
    with serving(folder) as server:
        yield Reporter(server.url)
