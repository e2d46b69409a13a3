"""`history`, `events` and the notification flag, as a user runs them."""

import asyncio
import csv
import json
import os
import signal
import socket
import subprocess
import time
from contextlib import asynccontextmanager, contextmanager, suppress

import pytest

from exporter.simulator.wire import Wire
from tests.support.exporter import COMMAND, run, running
from tests.support.logs import IMPORTED, Locked, bus_of, data_log, multimon
from tests.support.programs import free_port, need, started, wait_for
from tests.support.prometheus import scraping


@contextmanager
def simulating(path, *flags):
    with (
        path.open("w") as out,
        started([*COMMAND, "simulate", *flags], stdout=out, stderr=subprocess.DEVNULL),
    ):
        wait_for(lambda: "buses" in path.read_text())
        yield path


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with simulating(tmp_path_factory.mktemp("site") / "site.yaml") as path:
        path.write_text(f"interval: 200ms\nlabels: {{site: leeds}}\n{path.read_text()}")
        yield path


@asynccontextmanager
async def locked_meter(folder, change=lambda span, words: words):
    """Yields the log, and a function that starts `history` on it."""
    meter = multimon(log := Locked(data_log(range(100)), change))
    wire = Wire(meter.units)

    def start(*flags, **environment):
        line = [*COMMAND, "history", "--config.file", folder / "site.yaml", "--meter", "m", *flags]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return asyncio.create_subprocess_exec(
            *line, "--log.level=debug", env=os.environ | environment, **pipes
        )

    async with wire.on_tcp() as address:
        (folder / "site.yaml").write_text(json.dumps({"buses": [bus_of(meter, wire, address)]}))
        yield log, start


def test_history_runs_unbroken_into_the_live_series_in_prometheus(site, tmp_path):
    with running("serve", "--config.file", site) as exporter:
        labels = "--label", "job=meters", "--label", f"instance={exporter.address}"
        first = {}
        for meter, circuit in ("floors", "3.2"), ("shops", "2"):
            file = tmp_path / f"{meter}.om"
            chosen = "--meter", meter, "--circuit", circuit, "--since", "30h", "--until", "3h"
            done = run("history", "--config.file", site, *chosen, *labels, "--output", file)
            assert (done.returncode, done.stdout) == (0, ""), done.stderr
            load = [need("promtool"), "tsdb", "create-blocks-from", "openmetrics", file, tmp_path / "data"]
            subprocess.run(load, check=True, capture_output=True)
            lines = [line.split() for line in file.read_text().splitlines() if line.startswith(IMPORTED)]
            first[f'{IMPORTED}{{meter="{meter}",circuit="{circuit}"}}'] = [
                (int(t), int(v)) for _, v, t in lines
            ]
        with scraping(tmp_path, exporter.address) as prometheus:
            for selector, logged in first.items():
                wait_for(lambda selector=selector: prometheus.query(selector))
                now = int(time.time()) + 1
                wait_for(lambda selector=selector, now=now: prometheus.value(f"timestamp({selector})") > now)
                # The range begins at the first sample, so increase() has almost nothing to extrapolate.
                span = f"{selector}[{now - logged[0][0] + 1}s]"
                (series,) = prometheus.query(span, time=now)
                values = [(moment, int(value)) for moment, value in series["values"]]
                assert series["metric"]["site"] == "leeds"
                assert len(logged) >= 24
                assert values[: len(logged)] == logged
                assert prometheus.value(f"resets({span})", time=now) == 0
                rise = values[-1][1] - logged[0][1]
                assert prometheus.value(f"increase({span})", time=now) == pytest.approx(rise, rel=1e-3)
                # Both circuits are one phase of a load that stays between 0.7 and 4.5 kW.
                assert 700 < (values[-1][1] - logged[-1][1]) / (values[-1][0] - logged[-1][0]) * 3600 < 4500


def test_csv_names_every_load_of_a_chosen_sub_meter(site):
    flags = "--meter", "floors", "--circuit", "3", "--since", "30h", "--format", "csv"
    rows = list(csv.DictReader(run("history", "--config.file", site, *flags).stdout.splitlines()))
    assert {(row["circuit"], row["name"], row["site"]) for row in rows} == {
        ("3.1", "Server room", "leeds"),
        ("3.2", "Lighting", "leeds"),
        ("3.3", "Car chargers", "leeds"),
    }


def test_openmetrics_stops_three_hours_ago_unless_the_user_insists(site):
    def latest(*flags):
        done = run("history", site, "--meter", "shops", "--circuit", "1", "--since", "5h", *flags)
        assert "without --prometheus.url" in done.stderr
        times = [float(line.split()[-1]) for line in done.stdout.splitlines() if line.startswith(IMPORTED)]
        return (time.time() - max(times)) // 3600, "last three hours" in done.stderr

    assert latest() == (3, False)
    assert latest("--until", "now") == (0, True)


def test_meters_add_up(site):
    flags = "--meter", "floors", "--meter", "shops", "--circuit", "1", "--since", "30h", "--format", "csv"
    rows = csv.DictReader(run("history", site, *flags).stdout.splitlines())
    assert {row["meter"] for row in rows} == {"floors", "shops"}


def test_events_fit_a_narrow_terminal(site):
    lines = run("events", site, "--meter", "shops", env=os.environ | {"COLUMNS": "80"}).stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert any(line.endswith("High current on L1  Setpoint 1 operated  82.15 A") for line in lines)


def test_events_in_each_format(site):
    def events(*flags):
        return run("events", "--config.file", site, "--meter", "shops", *flags).stdout

    found = json.loads(events("--format", "json"))
    rows = list(csv.DictReader(events("--format", "csv").splitlines()))
    assert rows == [{key: "" if value is None else str(value) for key, value in e.items()} for e in found]
    assert [event["time"] for event in found] == sorted(event["time"] for event in found)
    assert {event["circuit"] for event in found} == {"1", "2", "3"}
    table = [" ".join(line.split()) for line in events("--circuit", "2", "--since", "16d").splitlines()]
    assert len(table) in (6, 7)
    assert any(line.endswith("2 High current on L1 Setpoint 1 operated 82.15 A") for line in table)


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("history --meter shop", "did you mean 'shops'"),
        ("history --meter lifts", "has no energy log"),
        ("events --meter floors", "has no event log"),
        ("history --meter floors --circuit 1.2", "unknown circuit '1.2'"),
        ("history --meter shops --since soon", "--since: 'soon' is no time"),
        ("history --meter shops --since 1d --until 2d", "swap them"),
        ("history --meter shops --since 1h", "insist with --until now"),
        ("history --meter shops --label job", "write one like job=meters"),
        ("history --meter shops --label circuit=1", "sets 'circuit' itself"),
        ("history --meter shops --label site=york", "'site' is set already"),
        ("history --meter shops --output nowhere/out", "choose another --output"),
        ("history --meter shops --password.file site.yaml", "holds no password"),
        ("serve --web.listen-address 127.0.0.1:0 --notifications.listen-address x", "is no address"),
    ],
)
def test_a_mistake_exits_2_with_its_cure(site, line, cure):
    done = run(*line.split(), "--config.file", site, cwd=site.parent)
    assert (done.returncode, done.stdout) == (2, "")
    assert cure in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("command", ["history", "events"])
def test_a_bus_that_only_listens_is_refused_before_it_is_opened(command, tmp_path):
    meters = [{"name": "m", "profile": "emon-multimon", "unit": 1}]
    bus = {"name": "b", "serial": str(tmp_path / "port"), "listen": True, "meters": meters}
    (tmp_path / "site.yaml").write_text(json.dumps({"buses": [bus]}))
    done = run(command, tmp_path / "site.yaml", "--meter", "m")
    assert (done.returncode, "`listen: true`" in " ".join(done.stderr.split())) == (2, True)


def test_a_serial_port_that_serve_holds_is_explained(tmp_path):
    with simulating(tmp_path / "site.yaml", "--pty", "--profile", "emon-multimon") as site:
        line = "events", "--config.file", site, "--meter", "emon-multimon", "--output", tmp_path / "out"
        with running("serve", "--config.file", site) as exporter:
            exporter.page_where(lambda page: page.value("meter_up") == 1)
            held = run(*line)
        assert (held.returncode, list(tmp_path.iterdir())) == (1, [site])
        assert "such as `serve`, holds the port" in held.stderr
        assert run(*line).returncode == 0
    assert "Power down" in (tmp_path / "out").read_text()


def test_a_terminal_shows_a_progress_bar(site):
    ours, theirs = os.openpty()
    line = [*COMMAND, "events", "--config.file", site, "--meter", "shops"]
    with started(line, stdout=subprocess.DEVNULL, stderr=theirs, env=os.environ | {"TERM": "xterm"}):
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # The end of a pseudo-terminal is an error.
            while data := os.read(ours, 4096):
                shown += data
    os.close(ours)
    assert b"100%" in shown


async def test_the_password_comes_from_a_file_or_the_environment_and_is_never_shown(tmp_path):
    (tmp_path / "secret").write_text("12345678\n")
    ways = (["--password.file", tmp_path / "secret"], "1"), ([], "12345678")
    async with locked_meter(tmp_path) as (log, start):
        for flags, variable in ways:
            process = await start(*flags, METER_EXPORTER_PASSWORD=variable)
            out, errors = await process.communicate()
            assert (process.returncode, out.count(IMPORTED.encode()), log.is_open) == (0, 100, False)
            assert b"12345678" not in out + errors


async def test_sigterm_locks_the_meter_and_leaves_no_file(tmp_path):
    signalled = []

    def stop(span, words):
        if span.address == 63160 and not signalled:
            signalled.append(process.send_signal(signal.SIGTERM))
        return words

    async with locked_meter(tmp_path, stop) as (log, start):
        process = await start("--output", tmp_path / "out", METER_EXPORTER_PASSWORD="12345678")
        _, errors = await process.communicate()
    assert (process.returncode, log.writes[-1], list(tmp_path.iterdir())) == (
        1,
        (44378, [0, 0]),
        [tmp_path / "site.yaml"],
    )
    assert b"nothing was written" in errors


def test_serve_takes_notifications_when_told_to(site):
    port, name = free_port(), "meter_exporter_notifications_total"
    # Serial number 1804321, unit 21 and setpoint 4.
    message = "0001 0000 0027 01 10 0000 0010 20 8821 001b 0000 0000 0000 0015 0000 0000 0004" + " 0000" * 7
    with running(
        "serve", "--config.file", site, f"--notifications.listen-address=127.0.0.1:{port}"
    ) as served:
        served.page_where(lambda page: page.find(name))
        with socket.create_connection(("127.0.0.1", port), 20) as meter:
            meter.sendall(bytes.fromhex(message))
            assert meter.recv(100) == bytes.fromhex("0001 0000 0006 01 10 0000 0010")
        page = served.page_where(lambda page: any(sample.value for sample in page.find(name)))
    assert page.value(name, meter="shops", site="leeds", circuit="2", setpoint="4") == 1
