import asyncio
import json
import os
import signal
import subprocess
from contextlib import ExitStack
from urllib.error import HTTPError

import pytest

from tests.support.exporter import COMMAND, Exporter, run, running
from tests.support.images import Image
from tests.support.polling import PROFILES, RecordedWire, meter, twin
from tests.support.programs import free_port, started, wait_for
from tests.support.prometheus import scraping

ENERGY = "meter_active_energy_imported_watthours_total"
RELOADED = "meter_exporter_config_last_reload_successful"
IDLE_BUS = {"name": "b", "tcp": "127.0.0.1:1", "meters": []}


def write_site(path, *buses, interval="50ms"):
    path.write_text(json.dumps({"interval": interval, "profile_dirs": str(PROFILES), "buses": buses}))
    return path


async def test_reloads_leave_no_gap_and_a_bad_file_leaves_the_old_one_running(tmp_path):
    def scenario(bus):
        path = write_site(tmp_path / "site.yaml", bus)
        with running("serve", "--config.file", path, "--web.enable-lifecycle") as exporter:

            def wait(condition):
                def holds(page):
                    assert page.value("meter_frequency_hertz", meter="m1") == 50
                    return condition(page)

                exporter.page_where(holds)

            exporter.page_where(lambda page: page.value("meter_up"))
            write_site(path, bus | {"meters": [meter(1), meter(2)]})
            exporter.process.send_signal(signal.SIGHUP)
            wait(lambda page: page.value("meter_up", meter="m2") and page.value(RELOADED))

            path.write_text("busses: []")
            exporter.process.send_signal(signal.SIGHUP)
            wait(lambda page: page.value("meter_up", meter="m2") and page.value(RELOADED) == 0)
            with pytest.raises(HTTPError) as refusal:
                exporter.request("/-/reload", "POST")
            assert refusal.value.code == 500
            assert "site.yaml:1: unknown key 'busses'" in exporter.log()
            assert "site.yaml:1: unknown key &#39;busses&#39;" in exporter.get("/")

            write_site(path, bus)
            assert exporter.request("/-/reload", "POST").status == 200
            wait(lambda page: not page.find("meter_up", meter="m2") and page.value(RELOADED))
            assert "not reloaded" not in exporter.get("/")

    async with RecordedWire({1: twin(), 2: twin()}, "rtu-serial").bus(meter(1), timeout="5s") as bus:
        await asyncio.to_thread(scenario, bus)


async def test_a_scrape_touches_no_bus_and_sigterm_ends_a_wait_for_a_reply(tmp_path):
    def scenario(bus):
        with running(
            "serve", "--config.file", write_site(tmp_path / "site.yaml", bus), "--log.format=json"
        ) as exporter:
            wait_for(lambda: wire.log)
            assert [exporter.page().find("meter_up") for _ in range(5)] == [[]] * 5
            assert exporter.get("/-/ready") == exporter.get("/-/healthy") == "OK\n"
            with pytest.raises(HTTPError, match="403"):
                exporter.request("/-/reload", "POST")
            exporter.process.terminate()
            assert exporter.process.wait(20) == 0
            assert [json.loads(line)["level"] for line in exporter.log().splitlines()] == ["info"]

    wire = RecordedWire({})
    async with wire.bus(meter(), timeout="10min") as bus:
        await asyncio.to_thread(scenario, bus)
    assert len(wire.log) == 1


def test_sighup_during_the_start_waits_and_then_reloads(tmp_path):
    """A module that stands in for click sends the signal, at the first slow import."""
    (tmp_path / "click.py").write_text(
        "import os, signal, sys\n"
        "os.kill(os.getpid(), signal.SIGHUP)\n"
        "sys.path.remove(os.path.dirname(__file__)); del sys.modules['click']\n"
        "import click\n"
    )
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    with running("serve", write_site(tmp_path / "site.yaml", IDLE_BUS), env=env) as exporter:
        wait_for(lambda: 'msg="reloaded"' in exporter.log(), explain=exporter.log)
    assert run("profiles", env=env).returncode == -signal.SIGHUP


def test_a_container_needs_no_flags(tmp_path):
    address = f"127.0.0.1:{free_port()}"
    env = os.environ | {
        "METER_EXPORTER_CONFIG_FILE": str(write_site(tmp_path / "site.yaml", IDLE_BUS)),
        "METER_EXPORTER_WEB_LISTEN_ADDRESS": address,
        "METER_EXPORTER_WEB_ENABLE_LIFECYCLE": "true",
        "METER_EXPORTER_LOG_FORMAT": "json",
    }
    with started([*COMMAND, "serve"], env=env, stderr=subprocess.PIPE) as process:
        assert json.loads(process.stderr.readline())["msg"] == f"listening on http://{address}"
        assert Exporter(process, address, None).request("/-/reload", "POST").status == 200


def test_a_mistake_exits_2_with_the_file_the_line_and_the_cure(tmp_path):
    (path := tmp_path / "site.yaml").write_text("buses:\n- name: b\n  tcp: 127.0.0.1\n  meter: []\n")
    result = run("serve", "--config.file", path)
    assert (result.returncode, result.stderr) == (
        2,
        f"{path}:4: unknown key 'meter'; did you mean 'meters'?\n",
    )
    assert run("serve", "--config.file", tmp_path / "none.yaml").returncode == 2
    assert "0/3" in run("serve", "--config.file", path, "--shard", "3/3").stderr


def test_each_bus_is_polled_by_exactly_one_shard(tmp_path):
    buses = [{"name": f"b{at}", "serial": str(tmp_path / f"tty{at}"), "meters": []} for at in range(8)]
    path, shards = write_site(tmp_path / "site.yaml", *buses), []
    for shard in "0/2", "1/2":
        with running("serve", "--config.file", path, "--shard", shard) as exporter:
            shards.append(
                [sample.labels["bus"] for sample in exporter.page().find("meter_exporter_requests_total")]
            )
    assert all(shards)
    assert sorted(shards[0] + shards[1]) == [bus["name"] for bus in buses]


class GlitchingMeter(Image):
    """Its total moves only when told, and its next replies can be anything."""

    def __init__(self, total):
        super().__init__({300: [0, 0]})
        self.total, self.glitches = total, []

    def answer(self, pdu):
        value = self.glitches.pop(0) if self.glitches else self.total
        self.put(300, value >> 16, value)
        return super().answer(pdu)


async def test_increase_matches_the_energy_that_flowed_through_glitches_resets_and_a_restart(tmp_path):
    def scenario(bus):
        arguments, port = (
            ("serve", "--config.file", write_site(tmp_path / "site.yaml", bus, interval="200ms")),
            free_port(),
        )
        with scraping(tmp_path, f"127.0.0.1:{port}", interval="50ms") as prometheus, ExitStack() as process:
            flowed = 0

            def flow(watt_hours, glitches=()):
                nonlocal flowed
                flowed += watt_hours
                device.glitches += glitches
                wait_for(lambda: not device.glitches)
                device.total += watt_hours
                wait_for(lambda: prometheus.value(ENERGY) == device.total)

            def count_on_from(start):
                """Such a total is believed only once it is seen to count."""

                def is_served():
                    nonlocal flowed
                    flowed, device.total = flowed + 1, device.total + 1
                    return start <= (prometheus.value(ENERGY) or -1) <= device.total

                device.total = start
                wait_for(is_served)

            device.glitches = [0, 0]
            process.enter_context(running(*arguments, port=port))
            flow(0)
            for glitches in (
                [0],
                [0, 0],
                [0xFFFFFFFF] * 2,
                [3 * device.total, 12345],
                [device.total - 500] * 5,
            ):
                flow(40, glitches)
            process.close()
            device.glitches = [0, 0]
            process.enter_context(running(*arguments, port=port))
            flow(70)
            flowed += 2_000_000
            count_on_from(device.total + 2_000_000)  # A real jump.
            count_on_from(0)  # A rollover, or a reset.
            flow(30)
            flow(50, [0xFFFFFFFF])

            (series,) = prometheus.query(f"{ENERGY}[10m]")
            first, last = series["values"][0][0], series["values"][-1][0]
            # A range that just holds the samples leaves nothing to extrapolate.
            window = f"{ENERGY}[{round((last - first) * 1000) + 1}ms]"
            assert prometheus.value(f"increase({window})", time=last) == pytest.approx(flowed, rel=1e-3)
            assert prometheus.value(f"resets({window})", time=last) == 1

    device = GlitchingMeter(80_000_000)
    async with RecordedWire({1: device}).bus(meter(1, "counter"), timeout="5s") as bus:
        await asyncio.to_thread(scenario, bus)
