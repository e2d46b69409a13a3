import json
import re
import socket

import pytest
from click.testing import CliRunner

from exporter.cli import main


@pytest.fixture
def check(tmp_path):
    def checked(profile, *flags, name="m", meter=(), **keys):
        meters = [{"name": name, "profile": profile, "unit": 5, **dict(meter)}]
        bus = {"name": "b", "tcp": "127.0.0.1:1", "meters": meters} | keys
        bus = {key: value for key, value in bus.items() if value is not None}
        (path := tmp_path / "site.yaml").write_text(json.dumps({"buses": [bus]}))
        return CliRunner().invoke(main, ["check", "--config.file", str(path), *flags], color=True)

    return checked


def test_it_shows_the_plan_and_touches_no_bus(check):
    with socket.create_server(("127.0.0.1", 0)) as gateway:
        result = check("nd-multicube-modular", "--details", tcp=f"127.0.0.1:{gateway.getsockname()[1]}")
        gateway.setblocking(False)
        with pytest.raises(BlockingIOError):
            gateway.accept()
    assert (result.exit_code, result.stderr) == (0, "")
    for words in (
        "units 6-7: holding 7680-7737",
        "example: sub-meters 1-3",
        "Sweep",
        "% of the wire",
        "9600 8N1",
    ):
        assert words in result.stdout


def test_the_advised_intervals_end_the_warning(check):
    late = check("emon-multimon", interval=0.5, slow_interval=3)
    assert (late.exit_code, "bus 'b' cannot meet its intervals" in late.stderr) == (0, True)
    times = float(late.stderr.partition("make the intervals ")[2].split()[0])
    assert check("emon-multimon", interval=0.5 * times, slow_interval=3 * times).stderr == ""
    assert (
        "no time to spare" in check("emon-multimon", interval=0.45 * times, slow_interval=2.7 * times).stderr
    )


def test_a_meters_own_pauses_can_be_too_long_on_an_idle_wire(check):
    assert (
        "meter 'm' cannot meet its intervals, with 150 ms" in check("frer", interval=0.25, baud=115200).stderr
    )


def test_a_name_stays_text(check):
    assert r"[red]\x1b[2J: frer" in check("frer", "--details", name="[red]\x1b[2J").stdout


def test_a_bad_file_exits_2(check):
    result = check("frr")
    assert (result.exit_code, result.stdout, "site.yaml:1: unknown profile" in result.stderr) == (2, "", True)


@pytest.mark.parametrize(("unit", "is_warned"), [(6, True), (30, False)])
def test_a_meter_on_a_likely_sub_meters_unit_is_warned_of(check, unit, is_warned):
    device = {"name": "floors", "profile": "nd-multicube-modular", "unit": 5}
    result = check("frer", meters=[device, {"name": "m", "profile": "frer", "unit": unit}])
    assert ("may be a sub-meter of 'floors'" in result.stderr) == is_warned


def test_it_leads_with_the_verdict_and_shows_registers_on_request(check):
    meters = [{"name": name, "profile": "frer", "unit": unit} for unit, name in enumerate("xyz", 1)]
    short = check("", meters=meters).stdout
    assert re.match(r"Bus b: \d+% of the wire, fits\n", short)
    assert "holding" not in short
    chosen = check("", "--meter", "x", "--meter", "z", meters=meters).stdout
    assert re.findall(r"(\w): frer at", chosen) == ["x", "z"]
    assert "holding" in chosen


def test_a_large_site_fits_a_screen_with_its_worst_bus_first(tmp_path):
    def bus(number):
        meters = [{"name": f"m{number}-{unit}", "profile": "frer", "unit": unit} for unit in range(1, 21)]
        interval = 0.5 if number == 33 else 1
        return {"name": f"b{number}", "tcp": f"127.0.0.1:{number}", "interval": interval, "meters": meters}

    (path := tmp_path / "site.yaml").write_text(json.dumps({"buses": [bus(n) for n in range(1, 51)]}))
    lines = CliRunner().invoke(main, ["check", str(path)], env={"COLUMNS": "80"}).output.splitlines()
    assert re.match(r"Bus b33: .* overloaded", lines[0])
    assert len(lines) <= 24
    assert max(len(line) for line in lines if str(path) not in line) <= 80
    assert "47 more warnings; --details shows them." in lines
    assert CliRunner().invoke(main, ["check", str(path), "--details"]).stderr.count("Warning: bus") == 50


def test_no_planned_read_is_longer_than_max_registers(check):
    def longest(**keys):
        ranges = re.findall(r"holding (\d+)-(\d+)", check("nd-multicube-modular", "--details", **keys).stdout)
        return max(int(last) - int(first) + 1 for first, last in ranges)

    assert longest() > 20 >= max(longest(max_registers=20), longest(meter={"max_registers": 20}))


def test_it_says_what_a_reversed_meter_cannot_give(check):
    """A Veris has no total of exported energy, and an SDM630 has."""
    energy = "meter_active_energy_imported_watthours_total"
    assert f"m cannot give {energy}" in check("veris-h8163", meter={"reversed": True}).stderr
    assert energy not in check("eastron-sdm630", meter={"reversed": True}).stderr
    circuit = check("nd-multicube-modular", meter={"circuits": {"2": {"reversed": True}}})
    assert "m/2 cannot give" in circuit.stderr


def test_the_kind_of_bus_is_shown(check):
    assert "udp://127.0.0.1:502" in check("frer", tcp=None, udp="127.0.0.1").stdout
    assert ", lenient" in check("frer", lenient=True).stdout
    assert ", rs485" in check("frer", tcp=None, serial="/dev/ttyAMA0", rs485=True).stdout


def test_a_bus_that_listens_has_no_load(check):
    result = check("emon-multimon", "--details", listen=True, interval=0.5)
    assert (result.stdout.splitlines()[0], result.stderr) == ("Bus b: no load; it only listens", "")
    assert "holding" not in result.stdout
