import asyncio
import json
import subprocess

import pytest
from click.testing import CliRunner

from exporter.cli import main
from exporter.simulator.wire import Wire
from tests.support.exporter import COMMAND, Page
from tests.support.images import Image
from tests.support.programs import started
from tests.support.scanning import command

PROFILE = """
options: {ratio: {default: 1}}
settings: {number: {address: 2}}
info: {serial: "{number}"}
points: [{address: 0, metric: phase_voltage_volts, labels: {phase: L1}, scale: ratio}]
"""


@pytest.mark.parametrize("has_profile", [True, False])
async def test_what_is_captured_is_played_back(tmp_path, has_profile):
    (profile := tmp_path / "own.yaml").write_text(PROFILE)
    output, site_file = tmp_path / "capture.yaml", tmp_path / "site.yaml"
    flags = ["--profile", profile, "--option", "ratio=0.1"] if has_profile else ["--range", "0-2"]
    async with Wire({7: Image({0: [2301, 0, 0xABCD]})}, "rtu").on_pty() as port:
        result = await command("capture", "--serial", port, "--unit", 7, *flags, "--output", output)
    assert (result.returncode, "abcd" in output.read_text()) == (0, not has_profile)
    line = [*COMMAND, "simulate", "--capture", output, "--profile", profile]
    with site_file.open("w") as file, started(line, stdout=file, stderr=subprocess.PIPE) as simulator:
        assert b"Ctrl-C" in await asyncio.to_thread(simulator.stderr.readline)
        page = Page((await command("read", site_file, "--format", "prometheus")).stdout)
    assert page.value("meter_phase_voltage_volts") == (230.1 if has_profile else 2301)


async def test_a_silent_meter_leaves_no_file(tmp_path):
    async with Wire({}).on_tcp() as address:
        flags = ["--tcp", address, "--unit", 1, "--range", 0, "--timeout", "50ms"]
        result = await command("capture", *flags, "--output", tmp_path / "c.yaml")
    assert (result.returncode, "nothing answered" in result.stderr, list(tmp_path.iterdir())) == (1, True, [])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--unit 1 --range 5-2", "is no range"),
        ("--unit 1 --range 0-65535", "more than 10,000 registers"),
        ("--unit 0 --range 0", "write 1 to 247"),
        ("--unit 1", "--profile"),
        ("--unit 1 --range 0 --collect all", "add --profile"),
        ("--unit 1 --range 0 --listen", "may only listen"),
        ("--unit 1 --profile sunspec --listen", "listen"),
        ("--unit 1 --range 0 --output {folder}/old.yaml", "add --force"),
        ("--unit 1 --range 0 --output {folder}/no/c.yaml", "no such folder"),
    ],
)
def test_a_mistake_is_named_before_the_port_is_opened(tmp_path, flags, message):
    (tmp_path / "old.yaml").write_text("kept")
    output = [] if "--output" in flags else ["--output", str(tmp_path / "c.yaml")]
    arguments = [
        "capture",
        "--serial",
        str(tmp_path / "port"),
        *output,
        *flags.format(folder=tmp_path).split(),
    ]
    result = CliRunner().invoke(main, arguments)
    assert (result.exit_code, message in result.output) == (2, True), result.output
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.yaml", "kept")]


def test_a_site_files_listening_bus_is_refused(tmp_path):
    meters = [{"name": "m", "profile": "eastron-sdm630", "unit": 1}]
    bus = {"name": "b", "serial": str(tmp_path / "port"), "listen": True, "meters": meters}
    (path := tmp_path / "site.yaml").write_text(json.dumps({"buses": [bus]}))
    result = CliRunner().invoke(main, ["capture", str(path), "--output", str(tmp_path / "c.yaml")])
    assert (result.exit_code, "on 'b' it may only listen" in result.output) == (2, True)
