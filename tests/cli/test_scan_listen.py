import socket
import subprocess
import threading
from contextlib import contextmanager, suppress

import yaml

from tests.bus.test_pairing import POWER, pair, request
from tests.support.exporter import COMMAND, run
from tests.support.programs import started


@contextmanager
def gateway(traffic):
    """Yields its address, and a list that gets whatever its client sends."""
    sent = []

    def talk():
        with server.accept()[0] as client, suppress(OSError):
            client.sendall(traffic)
            sent.append(client.recv(100))

    with socket.create_server(("127.0.0.1", 0)) as server:
        thread = threading.Thread(target=talk, daemon=True)
        thread.start()
        yield f"127.0.0.1:{server.getsockname()[1]}", sent
        thread.join(10)


def test_the_site_file_of_a_simulated_master_gives_energy(tmp_path):
    printed, path = tmp_path / "printed.yaml", tmp_path / "site.yaml"
    command = [*COMMAND, "simulate", "--master", "--profile", "eastron-sdm630"]
    with printed.open("w") as file, started(command, stdout=file, stderr=subprocess.PIPE) as line:
        assert b"Ctrl-C" in line.stderr.readline()
        where = yaml.safe_load(printed.read_text())["buses"][0]["tcp"]
        scanned = run("scan", "--tcp", where, "--listen", "--duration", "3s", "--output", path)
        read = run("read", "--config.file", path, "--format", "prometheus")
    assert scanned.returncode == 0, scanned.stderr
    assert "Unit 1 as eastron-sdm630 gives energy" in scanned.stderr
    assert "meter_active_energy_imported_watthours_total{" in read.stdout


def test_a_master_that_asks_only_for_power_is_said_to_give_no_energy():
    with gateway(3 * (pair(POWER, bytes.fromhex("458e3c35")) + request(POWER, unit=2))) as (where, sent):
        result = run("scan", "--tcp", where, "--listen", "--duration", "1s")
    rows = [line.split() for line in result.stderr.splitlines() if "input 12-13" in line]
    assert [(row[0], *row[-2:]) for row in rows] == [("1", "3", "3"), ("2", "3", "0")]
    assert "gives NO energy" in result.stderr
    assert "# If its label says" in result.stdout
    assert (result.returncode, sent) == (1, [b""])


def test_bytes_without_frames_get_their_cure():
    with gateway(bytes(100)) as (where, _):
        result = run("scan", "--tcp", where, "--listen", "--duration", "1s")
    assert (result.returncode, result.stdout) == (1, "")
    assert "Bytes are heard, but no frames; check the baud rate" in " ".join(result.stderr.split())


def test_a_missing_port_ends_the_scan_at_once(tmp_path):
    result = run("scan", "--serial", tmp_path / "ttyUSB0", "--listen", "--duration", "1h")
    assert (result.returncode, "plug in the adapter" in result.stderr) == (1, True)
