"""How long `report` takes for 1,000 circuits and a month. `python -m benchmarks.report [SECONDS]` sets
the scrape interval."""

import csv
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.processes import free_port, server

METERS, CIRCUITS, DAYS, DAY = 40, 25, 30, 86400
START = int(datetime(2025, 11, 1, tzinfo=UTC).timestamp())
# Every hundredth circuit is reset at this time.
RESET = START + 12 * DAY + 4500


def _watts(number: int) -> int:
    return 3600 * (1 + number % 7)


def _lines(times: range) -> Iterator[str]:
    """Each circuit has two totals, a position and a name."""
    ones = [f" 1 {moment}\n" for moment in times]
    for number in range(METERS * CIRCUITS):
        labels = f'job="meters",meter="panel-{number // CIRCUITS}",circuit="{number % CIRCUITS + 1}"'
        labels += f',tenant="tenant-{number % 200}"'
        for way, pace in ("imported", _watts(number) // 3600), ("exported", 0):
            name = f"meter_active_energy_{way}_watthours_total{{{labels}}}"
            zero = RESET if number % 100 == 0 else START - DAY
            yield "".join(
                [f"{name} {pace * (t - zero if t >= zero else t - START + DAY)} {t}\n" for t in times]
            )
        for name in (
            f'meter_position_info{{{labels},role="load"}}',
            f'meter_circuit_info{{{labels},name="x"}}',
        ):
            yield name + name.join(ones)


def _store(folder: Path, interval: int) -> None:
    text = folder / "samples.txt"
    # In pieces that are each one block, since promtool reads its whole input once for each block.
    length = 18 * 3600
    for first in range(START // length * length, START + DAYS * DAY + 1, length):
        with text.open("w") as out:
            out.writelines(_lines(range(first, first + length, interval)))
            out.write("# EOF\n")
        create = ["promtool", "tsdb", "create-blocks-from", "openmetrics", "--max-block-duration=18h"]
        subprocess.run([*create, text, folder / "data"], check=True, capture_output=True)


def _report(port: int, *flags: str) -> tuple[float, list[dict[str, str]]]:
    command = [sys.executable, "-m", "exporter", "report", f"--prometheus.url=127.0.0.1:{port}"]
    command += ["--month=2025-11", "--timezone=UTC", "--format=csv", *flags]
    began = time.monotonic()
    written = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return time.monotonic() - began, list(csv.DictReader(written.splitlines()))


def _own_cpu_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def measure(interval: int = 60) -> Iterator[tuple[str, str]]:
    numbers = range(METERS * CIRCUITS)
    # A reset costs one sample's energy.
    seconds = [DAYS * DAY - interval * (number % 100 == 0) for number in numbers]
    expected = sum(_watts(number) * seconds[number] for number in numbers) / 3.6e6
    with tempfile.TemporaryDirectory() as name:
        _store(Path(name), interval)
        command = ["prometheus", f"--storage.tsdb.path={name}/data", "--storage.tsdb.retention.time=50y"]
        # Or it would merge the blocks while it is being timed.
        command += [
            "--storage.tsdb.max-block-duration=2h",
            f"--web.listen-address=127.0.0.1:{(port := free_port())}",
        ]
        with server([*command, "--config.file"], "{}", port) as prometheus:
            while not prometheus.get("/-/ready").endswith(b"Ready.\n"):
                time.sleep(0.1)
            for title, flags in ("each circuit", ()), ("by tenant", ("--by=tenant",)):
                before = _own_cpu_seconds(), prometheus.cpu_seconds()
                took, lines = _report(port, *flags)
                own, its = _own_cpu_seconds() - before[0], prometheus.cpu_seconds() - before[1]
                if abs((found := sum(float(line["imported_kwh"]) for line in lines)) - expected) > 0.001:
                    raise SystemExit(f"the report has {found} kWh, and {expected} flowed")
                what = f"report, {len(numbers):,} circuits for {DAYS} days at {interval} s, {title}"
                yield what, f"{took:.1f} s; CPU {own:.1f} s, and {its:.1f} s in Prometheus"


if __name__ == "__main__":
    for line in measure(*map(int, sys.argv[1:])):
        print(*line, sep=": ", flush=True)
