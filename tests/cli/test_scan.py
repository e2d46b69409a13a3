import asyncio
import json
import os
import signal
import termios
from subprocess import PIPE

import pytest
import yaml
from click.testing import CliRunner

from exporter.cli import main
from exporter.simulator.wire import Wire
from tests.support.exporter import COMMAND, running
from tests.support.polling import RecordedWire
from tests.support.programs import wait_for
from tests.support.scanning import Answers, command, simulated

FAMILIES = {1: "frer", 2: "nd-multicube", 3: "veris-h8163", 4: "nd-multicube-modular", 8: "emon-multimon"}


async def test_one_line_of_five_families_gives_a_file_that_read_and_serve_accept(tmp_path):
    units = {at: unit for first, name in FAMILIES.items() for at, unit in simulated(name, first).items()}
    path = tmp_path / "site.yaml"

    def served():
        with running("serve", "--config.file", path) as exporter:
            return exporter.page_where(lambda page: sum(each.value for each in page.find("meter_up")) == 5)

    async with Wire(units).on_tcp() as address:
        found = await command("scan", "--tcp", address, "--timeout", "3s", "--units", "1-10")
        path.write_text(found.stdout)
        read = await command("read", "--config.file", path, "--format", "json")
        page = await asyncio.to_thread(served)
    assert (found.returncode, read.returncode) == (0, 0)
    assert yaml.safe_load(found.stdout)["buses"][0]["timeout"] == "3s"
    assert "sub-meters 1-3 at units 5-7" in found.stderr
    assert {meter["unit"]: meter["profile"] for meter in json.loads(read.stdout)["meters"]} == FAMILIES
    assert len(page.find("meter_circuit_up")) == 8


class At19200(Wire):
    """Deaf unless its pseudo-terminal is set to that speed."""

    async def exchange(self, request, send):
        port = os.open(self.path, os.O_RDONLY | os.O_NOCTTY)
        speed = termios.tcgetattr(port)[4]
        os.close(port)
        if speed == termios.B19200:
            await super().exchange(request, send)


async def test_a_search_finds_the_baud_rate_and_an_unknown_device_is_only_a_comment():
    wire = At19200({1: Answers(lambda _, address, count: bytes([address % 251]) * 2 * count)}, "rtu")
    async with wire.on_pty() as wire.path:
        plain = await command("scan", "--serial", wire.path, "--units", "1", "--timeout", "50ms")
        searched = await command("scan", "--serial", wire.path, "--units", "1", "--search")
    assert (plain.returncode, plain.stdout) == (1, "")
    assert "eastron-sdm630" in plain.stderr.partition("--baud 9600 --parity none:")[2].partition("--")[0]
    assert all(words in plain.stderr for words in ("Swap A and B", "baud rate and parity", "Termination"))
    (bus,) = yaml.safe_load(searched.stdout)["buses"]
    assert (searched.returncode, bus["baud"], bus["meters"]) == (1, 19200, None)
    assert "no profile fits" in searched.stderr


async def test_a_port_that_cannot_be_opened_names_the_cure(tmp_path):
    result = await command("scan", "--serial", tmp_path / "none", "--search")
    assert (result.returncode, result.stdout, "plug in the adapter" in result.stderr) == (1, "", True)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "exactly one of"),
        ("--tcp 127.0.0.1:1 --serial x", "exactly one of"),
        ("--tcp 127.0.0.1:99999", "not a host and port"),
        ("--tcp 127.0.0.1:1 --units 9-2", "out of range"),
        ("--tcp 127.0.0.1:1 --units all", "no list of units"),
        ("--tcp 127.0.0.1:1 --search", "needs --serial"),
        ("--tcp 127.0.0.1:1 --name \udcff", "not text"),
        ("--serial x --units 0", "only for tcp"),
        ("--serial x --listen --search", "never does"),
        ("--serial x --duration 3s", "is for --listen"),
        ("--serial x --output no/such/site.yaml", "cannot write"),
        ("--serial x --parity evn --stop_bits 2 --echo", "did you mean 'even'"),
    ],
)
def test_a_mistake_exits_2(flags, words):
    result = CliRunner().invoke(main, ["scan", *flags.split()])
    assert (result.exit_code, words in result.stderr) == (2, True), result.stderr


async def test_a_missing_port_is_said_once_with_the_ports_that_exist(tmp_path):
    async with Wire({}, "rtu").on_pty() as port:
        (tmp_path / "ttyUSB1").symlink_to(port)
        (tmp_path / "ttyUSB2").write_text("no port")
        result = await command("scan", "--serial", tmp_path / "ttyUSB0", "--search")
    assert f"  {tmp_path}/ttyUSB1\n" in result.stderr
    assert (result.stderr.count("ttyUSB0"), "ttyUSB2" in result.stderr) == (1, False)
    assert "Tried" not in result.stderr


@pytest.mark.parametrize("first", ["none", "even"])
async def test_a_search_claims_only_the_settings_that_the_port_took(first):
    """A pseudo-terminal takes any speed, but no parity."""
    async with Wire({}, "rtu").on_pty() as port:
        flags = "--units", 1, "--timeout", "10ms", "--search", "--parity", first
        result = await command("scan", "--serial", port, *flags)
    tried, untried = (
        result.stderr.partition(word)[2].partition(".\n")[0] for word in ("Tried:", "Not tried:")
    )
    assert (tried.count("8N"), tried.count(",")) == (11, 10)
    assert (untried.count("8E"), untried.count("8O"), "8N" in untried) == (7, 7, False)
    assert "another program" not in result.stderr


async def test_ctrl_c_keeps_what_was_found_and_writes_no_file(tmp_path):
    wire = RecordedWire(simulated("veris-h8163") | {2: (second := Answers(lambda *_: 11))})
    async with wire.on_tcp() as address:
        flags = "--tcp", address, "--units", "1-247", "--timeout", "3s", "--output", tmp_path / "site.yaml"
        process = await asyncio.create_subprocess_exec(*COMMAND, "scan", *flags, stdout=PIPE, stderr=PIPE)
        await asyncio.to_thread(wait_for, lambda: second.asked, 120)
        process.send_signal(signal.SIGINT)
        out, said = (each.decode() for each in await process.communicate())
    (meter,) = yaml.safe_load(out)["buses"][0]["meters"]
    assert (process.returncode, meter["profile"], list(tmp_path.iterdir())) == (1, "veris-h8163", [])
    assert out.startswith("# NOT WHOLE")
    assert "Stopped at unit" in said


async def test_the_output_replaces_no_file_unasked_and_units_add_up(tmp_path):
    (path := tmp_path / "site.yaml").write_text("mine")
    wire = RecordedWire(simulated("veris-h8163") | {9: Answers(lambda *_: 11)})
    async with wire.on_tcp() as address:
        flags = "scan", "--tcp", address, "--timeout", "3s", "--output", path
        refused = await command(*flags)
        assert (refused.returncode, "--force" in refused.stderr, wire.log) == (2, True, [])
        empty = await command(*flags, "--force", "--units", 9)
        assert (empty.returncode, path.read_text()) == (1, "mine")
        forced = await command(*flags, "--force", "--units", 1, "--units", 9)
    assert (forced.returncode, forced.stdout) == (0, "")
    assert yaml.safe_load(path.read_text())["buses"][0]["meters"][0]["unit"] == 1
