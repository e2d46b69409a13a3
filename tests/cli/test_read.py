import asyncio
import csv
import io
import json
import os
import re

import pytest
from click.testing import CliRunner
from pymodbus.framer import FramerRTU

from exporter.cli import main
from exporter.simulator.wire import Wire
from tests.support.exporter import Page, run
from tests.support.images import Image
from tests.support.scanning import Answers, command, simulated

PROFILE = """
options: {ratio: {default: 1}}
points:
  - {address: 0, metric: phase_voltage_volts, each: phase, scale: 0.1}
  - {address: 3, metric: phase_current_amperes, each: phase}
  - {address: 6, type: i16, metric: phase_active_power_watts, each: phase}
  - {address: 9, type: u32, metric: active_energy_imported_watthours_total, scale: ratio}
  - {address: 11, metric: frequency_hertz, valid: [45, 65]}
"""
HOSTILE = "[red]\x1b[2J:tv:"


@pytest.fixture
async def read(tmp_path):
    """Reads a meter whose CT on L2 is reversed, without a site file."""
    (path := tmp_path / "own.yaml").write_text(PROFILE)
    image = Image({0: [2301, 2302, 2303, 10, 10, 10, 2100, 0x10000 - 2100, 2100, 0x0012, 0xD687, 0]})
    async with Wire({7: image}, "rtu").on_pty() as port:
        yield lambda *flags: command("read", "--serial", port, "--unit", 7, "--profile", path, *flags)


async def test_the_table_is_by_phase_in_human_units_and_the_trace_shows_the_way(read):
    result = await read("--trace", "--option", "ratio=10")
    assert result.returncode == 0
    assert re.search(r"Voltage +230\.1 V +230\.2 V +230\.3 V", result.stdout)
    assert re.search(r"Active energy imported +12,345\.67 kWh", result.stdout)
    assert "L2 exports 2.1 kW while others import" in result.stdout
    assert "Withheld (invalid), 1 in all: Frequency" in result.stdout
    assert "> 07 03 00 00 00 0c" in result.stderr
    assert "< 07 03 18 08 fd" in result.stderr
    way = "holding 9-10: [0012 d687] u32, raw 1234567 x 10 -> meter_active_energy_imported_watthours_total"
    assert f"{way} 12345670" in result.stderr


async def test_json_stays_whole_beside_a_trace(read):
    (meter,) = json.loads((await read("--format", "json", "--trace", "--meter", HOSTILE)).stdout)["meters"]
    assert (meter["meter"], meter["up"], len(meter["likely_faults"])) == (HOSTILE, True, 1)
    assert {"metric": "meter_phase_voltage_volts", "labels": {"phase": "L2"}, "value": 230.2} in meter[
        "readings"
    ]
    assert meter["withheld"] == [{"metric": "meter_frequency_hertz", "labels": {}, "reason": "invalid"}]


async def test_the_exposition_has_counters_after_one_poll(read):
    result = await read("--format", "prometheus")
    assert Page(result.stdout).value("meter_active_energy_imported_watthours_total") == 1234567
    assert "may be reversed" in result.stderr


async def test_a_failed_circuit_or_meter_exits_1_and_names_stay_text(tmp_path):
    units = simulated("nd-multicube-modular", settings={"names": [HOSTILE]}) | simulated("veris-h8163", 9)
    units[3] = units[8] = Answers(lambda *_: 4)
    kinds = ("floors", "nd-multicube-modular", 1), ("dead", "frer", 8), ("sound", "veris-h8163", 9)
    meters = [dict(zip(("name", "profile", "unit"), each, strict=True)) for each in kinds]
    async with Wire(units).on_tcp() as address:
        bus = {"name": "b", "tcp": address, "timeout": 5, "meters": meters}
        (path := tmp_path / "site.yaml").write_text(json.dumps({"buses": [bus]}))
        floors, dead, sound = [
            await command("read", "--config.file", path, "--meter", name) for name, *_ in kinds
        ]
    assert [each.returncode for each in (floors, dead, sound)] == [1, 1, 0]
    assert r"floors circuit 1: [red]\x1b[2J:tv:" in floors.stdout
    assert re.search(r"floors circuit 2\nDown: the meter reports a failure", floors.stdout)
    assert ("floors" in sound.stdout, "Check the wiring" in sound.stdout) == (False, False)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "give a site file"),
        ("--unit 1 --profile frer", "exactly one of"),
        ("--tcp 127.0.0.1:1 --unit 300 --profile frer", "out of range"),
        ("--tcp 127.0.0.1:1 --unit 1 --profile frr", "did you mean 'frer'"),
        ("--tcp 127.0.0.1:1 --unit 1 --profile none.yaml", "no file"),
        ("--tcp 127.0.0.1:1 --unit 1 --profile frer --option model", "NAME=VALUE"),
        ("--tcp 127.0.0.1:1 --unit 1 --profile frer --collect powr", "did you mean 'power'"),
        ("--config.file {} --baud 9600", "not both"),
        ("--config.file {} --meter incomr", "did you mean 'incomer'"),
    ],
)
def test_a_mistake_exits_2(tmp_path, flags, words):
    path = tmp_path / "site.yaml"
    path.write_text(
        "buses: [{name: b, tcp: '127.0.0.1:1', meters: [{name: incomer, profile: frer, unit: 1}]}]"
    )
    result = CliRunner().invoke(main, ["read", *(flag.format(path) for flag in flags.split())])
    assert (result.exit_code, words in result.stderr) == (2, True), result.stderr


def drawing(watts, volts=2300):
    amperes = round(abs(watts) / 3 / 230)
    return Image({0: [*[volts] * 3, *[amperes] * 3, *[watts // 3 % 0x10000] * 3, 0x0012, 0xD687, 50]})


@pytest.fixture
async def read_site(tmp_path):
    """Reads meters of the profile above at 80 columns. Each is given as its watts and its keys."""
    (tmp_path / "own.yaml").write_text(PROFILE)

    async def reading(meters, *flags, **keys):
        units = {unit: drawing(watts) for unit, (watts, _) in enumerate(meters.values(), 1)}
        entries = [
            {"name": name, "profile": "own", "unit": unit, **more}
            for unit, (name, (_, more)) in enumerate(meters.items(), 1)
        ]
        async with Wire(units).on_tcp() as address:
            bus = {"name": "b", "timeout": 5, "meters": entries, **(keys or {"tcp": address})}
            (path := tmp_path / "site.yaml").write_text(json.dumps({"profile_dirs": ".", "buses": [bus]}))
            return await asyncio.to_thread(run, "read", path, *flags, env=os.environ | {"COLUMNS": "80"})

    return reading


THREE = {"incomer": (20700, {"role": "grid"}), "lift": (-6900, {}), "shop": (6900, {})}


async def test_several_meters_get_a_line_each_and_the_problems_come_last(read_site):
    result = await read_site(THREE)
    lines = result.stdout.splitlines()
    assert [line.split() for line in lines[2:5]] == [
        ["incomer", "ok", "20.7", "kW", "1,234.567", "kWh"],
        ["lift", "CHECK", "-6.9", "kW", "1,234.567", "kWh"],
        ["shop", "ok", "6.9", "kW", "1,234.567", "kWh"],
    ]
    assert lines[7].startswith("lift: Check the wiring: it exports 6.9 kW")
    assert (result.returncode, result.stderr, len(lines) <= 10) == (0, "", True)
    assert max(map(len, lines)) <= 80


async def test_details_and_meters_that_add_up_show_everything(read_site):
    assert (await read_site(THREE, "--details")).stdout.count("230 V") == 9
    two = await read_site(THREE, "--meter", "lift", "--meter", "shop")
    assert (two.stdout.count("230 V"), "incomer" in two.stdout) == (6, False)
    assert two.stdout.endswith("See the problems above, under lift.\n")


@pytest.mark.parametrize("flags", [(), ("--details",), ("--format", "json")])
async def test_one_cause_is_said_once_and_not_as_a_log_line(read_site, tmp_path, flags):
    result = await read_site(THREE, *flags, serial=str(tmp_path / "none"))
    said = result.stderr if "json" in flags else result.stdout + result.stderr
    assert (result.returncode, said.count("cannot connect"), "level=" in said) == (1, 1, False)
    assert "serial port" in said


async def test_a_log_flag_brings_the_log_back(read_site, tmp_path):
    assert "level=warn" in (await read_site(THREE, "--log.level=warn", serial=str(tmp_path / "x"))).stderr


async def test_children_that_draw_much_more_than_their_parent_are_pointed_out(read_site):
    fed = {"parent": "incomer"}
    children = {"oven": (20700, fed), "shop": (6900, fed)}
    said = (await read_site({"incomer": (690, {}), **children})).stdout
    assert "incomer: Check the wiring: it draws 690 W, but what it feeds draws 27.6 kW (oven and shop)" in (
        " ".join(said.split())
    )
    assert "`ct_ratio`" in said
    with_solar = {"incomer": (-690, {}), **children, "roof": (-27600, fed | {"role": "generation"})}
    assert "No problems found" in (await read_site(with_solar)).stdout
    assert "Check" not in (await read_site(with_solar, "--meter", "incomer", "--meter", "oven")).stdout


async def test_csv_has_a_row_for_each_reading_and_text_stays_text(read_site):
    labels = {"tenant": '@x, "Küche"', "value": "+1"}
    result = await read_site({"=1+1": (-6900, {"labels": labels})}, "--format", "csv")
    rows = {(row["metric"], row["phase"]): row for row in csv.DictReader(io.StringIO(result.stdout))}
    row = rows["meter_phase_active_power_watts", "L2"]
    assert (row["meter"], row["value"]) == ("'=1+1", "-2300")
    assert (row["tenant"], row["label_value"]) == ('\'@x, "Küche"', "'+1")
    assert rows["meter_active_energy_imported_watthours_total", ""]["value"] == "1234567"
    assert "it exports" in rows["meter_up", ""]["notes"]


async def test_options_and_groups_add_up_and_a_lost_value_is_named(read):
    result = await read("--option=ratio=2", "--option=ratio=10", "--collect=energy", "--collect=power")
    assert ("12,345.67 kWh" in result.stdout, "230.1 V" in result.stdout) == (True, True)
    assert "--option ratio=2 is ignored" in result.stderr


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([0] * 12, "Down: every reading is zero"),
        ([2300] * 3 + [1] * 8 + [0xFFFF], "Down: several readings are ones that no supply can have"),
    ],
)
async def test_a_meter_that_is_asleep_or_of_another_profile_exits_1(tmp_path, words, said):
    (path := tmp_path / "own.yaml").write_text(
        PROFILE.replace(", valid: [45, 65]", "").replace("scale: 0.1", "scale: 100000")
    )
    async with Wire({7: Image({0: words})}).on_tcp() as address:
        result = await command("read", "--tcp", address, "--unit", 7, "--profile", path)
    assert (result.returncode, said in result.stdout, "kWh" in result.stdout) == (1, True, False)


@pytest.mark.parametrize(
    ("asked", "said", "status"),
    [
        (12, "Heard with energy: ", 0),
        (9, "NO energy: ", 0),
        (0, "no bytes are heard", 1),
    ],
)
async def test_on_a_bus_that_listens_it_says_what_is_heard_and_sends_nothing(tmp_path, asked, said, status):
    (path := tmp_path / "own.yaml").write_text(PROFILE)
    request = bytes([3, 0, 0, 0, asked])
    frames = [b"\x07" + pdu for pdu in (request, drawing(6900).answer(request))] if asked else []
    traffic = b"".join(frame + FramerRTU.compute_CRC(frame).to_bytes(2) for frame in frames)
    sent = asyncio.get_running_loop().create_future()

    async def gateway(reader, writer):
        hearing = asyncio.create_task(reader.read(1))
        while not (await asyncio.wait([hearing], timeout=0.1))[0]:
            writer.write(traffic)
        sent.set_result(b"" if hearing.exception() else hearing.result())
        writer.close()

    async with await asyncio.start_server(gateway, "127.0.0.1", 0) as server:
        flags = "--tcp", f"127.0.0.1:{server.sockets[0].getsockname()[1]}", "--listen", "--duration", "1.5s"
        result = await command("read", *flags, "--unit", 7, "--profile", path)
        assert await sent == b""
    assert (result.returncode, said in result.stdout) == (status, True), result.stdout
    assert ("230 V" in result.stdout) == bool(asked)
