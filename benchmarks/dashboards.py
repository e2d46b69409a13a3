"""The samples and time that each dashboard takes for 1,000 circuits, on a Prometheus with its default limits.

`python -m benchmarks.dashboards [SECONDS]` sets the time between the stored samples.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.grafana import BOARDS, DAY, HOUR, Dashboard, panels
from benchmarks.processes import free_port, server

METERS, CIRCUITS = 40, 25
# promtool reads its whole input once for each block, so each block gets a file. This is one of its lengths.
BLOCK = 486 * HOUR
END = 1000 * BLOCK - DAY
YEAR = 365 * DAY
# A board is reset at this time.
RESET = END - 5 * DAY - 4500


def _series() -> Iterator[tuple[str, float, int]]:
    """Each series with its value, and its rise in a second. The boards hang from one grid meter."""
    watts = [3600 * (1 + number % 7) for number in range(METERS * CIRCUITS)]
    yield 'meter_exporter_build_info{job="m"}', 1, 0
    yield 'meter_position_info{job="m",meter="incomer",role="grid"}', 1, 0
    yield from _readings('job="m",meter="incomer"', sum(watts) + 36_000)
    for name in "incomer", *(f"board-{number}" for number in range(METERS)):
        yield f'meter_up{{job="m",meter="{name}"}}', 1, 0
        yield f'meter_info{{job="m",meter="{name}",bus="b"}}', 1, 0
        for phase in "L1", "L2", "L3":
            yield f'meter_phase_voltage_volts{{job="m",meter="{name}",phase="{phase}"}}', 230, 0
    for number, load in enumerate(watts):
        labels = f'job="m",meter="board-{number // CIRCUITS}",circuit="{number % CIRCUITS + 1}"'
        labels += f',tenant="tenant-{number % 200}"'
        yield f'meter_position_info{{{labels},role="load",parent="incomer"}}', 1, 0
        yield f'meter_circuit_info{{{labels},name="Flat {number}"}}', 1, 0
        yield f"meter_circuit_up{{{labels}}}", 1, 0
        yield from _readings(labels, load)


def _readings(labels: str, watts: int) -> Iterator[tuple[str, float, int]]:
    yield f"meter_active_power_watts{{{labels}}}", watts, 0
    yield f"meter_active_energy_imported_watthours_total{{{labels}}}", 0, watts // 3600


def _lines(times: range) -> Iterator[str]:
    stamps = [f" {moment}\n" for moment in times]
    for name, value, rise in _series():
        if rise:
            zero = RESET if '"board-0"' in name else 0
            yield "".join([f"{name} {rise * (t - zero if t >= zero else t)} {t}\n" for t in times])
        else:
            yield f"{name} {value}" + f"{name} {value}".join(stamps)


def store(folder: Path, interval: int) -> None:
    text = folder / "samples.txt"
    for first in range((END - YEAR - DAY) // BLOCK * BLOCK, END, BLOCK):
        with text.open("w") as out:
            out.writelines(_lines(range(first + -first % interval, first + BLOCK, interval)))
            out.write("# EOF\n")
        create = ["promtool", "tsdb", "create-blocks-from", "openmetrics", "--max-block-duration=486h"]
        subprocess.run([*create, text, folder / "data"], check=True, capture_output=True)


def opened(url: str, board: str, days: int, **chosen: str) -> str:
    """Its variables and every panel, one query at a time."""
    view = Dashboard(url, board, END - days * DAY, END, {"show": "board-1"} | chosen)
    for panel in panels(board):
        for target in panel["targets"]:
            view.run(panel, target)
    seconds = [cost.seconds for cost in view.costs]
    most = max(cost.samples for cost in view.costs) / 1e6
    return (
        f"{most:.1f} million samples at once; {sum(seconds):.1f} s in all, slowest query {max(seconds):.1f} s"
    )


def measure(interval: int = 3 * HOUR) -> Iterator[tuple[str, str]]:
    with tempfile.TemporaryDirectory() as name:
        store(Path(name), interval)
        url = f"http://127.0.0.1:{(port := free_port())}"
        command = ["prometheus", f"--storage.tsdb.path={name}/data", "--storage.tsdb.retention.time=50y"]
        # Or it would merge the blocks while it is being timed.
        command += ["--storage.tsdb.max-block-duration=2h", f"--web.listen-address=127.0.0.1:{port}"]
        with server([*command, "--config.file"], "{}", port) as prometheus:
            while not prometheus.get("/-/ready").endswith(b"Ready.\n"):
                time.sleep(0.1)
            yield "billing, 1,000 circuits, a month", opened(url, "billing", 30)
            for board in BOARDS:
                yield f"{board}, 1,000 circuits, a year", opened(url, board, 365)
            no_grid = opened(url, "site-energy", 365, leave_out="incomer")
            yield "site-energy, 1,000 circuits, a year, with no grid meter", no_grid


if __name__ == "__main__":
    for line in measure(*map(int, sys.argv[1:])):
        print(*line, sep=": ", flush=True)
