"""docs/profiles.md, done as it says."""

import asyncio
import re
import shlex

import pytest
import yaml

from exporter.documents.mistakes import BadFile
from exporter.profiles import schema
from exporter.simulator.wire import Wire
from tests.meters.tables import info, readings, words
from tests.support.exporter import COMMAND, run
from tests.support.images import Image
from tests.support.programs import ROOT, started, wait_for

GUIDE = (ROOT / "docs/profiles.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL)


def arguments(line):
    return shlex.split(line.partition(">")[0])[1:]


def pm2():
    """The manual's table, in words."""
    table = "5A12 0000 59AB 0000 5A26 0000 0000 0001 03E8 0000 0000 0000 CFC7 FFFF 0000 0000 E240 0001"
    return Image({0: words(f"{table} 0000 0000 0008 FFFF"), 100: words("504D 322D 4200 0000")}, [3], 60)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "profiles").mkdir()
    (tmp_path / "profiles/pm2.yaml").write_text(blocks("yaml")[0])
    return tmp_path


async def test_the_example_serves_the_manuals_table(serve):
    page = await serve(blocks("yaml")[0], pm2())
    found = readings(page)
    assert [found["phase_voltage_volts", phase] for phase in ("L1", "L2", "L3")] == [230.58, 229.55, 230.78]
    assert [found["phase_current_amperes", phase] for phase in ("L1", "L2", "L3")] == [65.536, 1, 0]
    assert found["active_power_watts",] == -1234.5
    assert found["active_energy_imported_watthours_total",] == 12_345_600
    assert (found["breaker_closed",], info(page)) == (1, {"model": "PM2-B"})


def test_the_trial_without_a_meter(folder):
    simulate, check, read = map(arguments, blocks("sh")[0].splitlines())
    trial = folder / "trial.yaml"
    with trial.open("w") as file, started([*COMMAND, *simulate], cwd=folder, stdout=file):
        wait_for(trial.read_text)
        checked, polled = run(*check, cwd=folder), run(*read, cwd=folder)
    assert (checked.returncode, polled.returncode) == (0, 0)
    assert "holding 0-21" in checked.stdout
    assert "PM2-A" in polled.stdout


async def test_the_trace_of_a_real_meter(folder):
    async with Wire({7: pm2()}, "rtu").on_pty() as port:
        line = arguments(blocks("sh")[1].replace("/dev/ttyUSB0", port))
        traced = await asyncio.to_thread(run, *line, cwd=folder)
    assert (traced.returncode, blocks("text")[0] in traced.stderr) == (0, True)


async def test_the_example_of_options(serve):
    profile, entry = blocks("yaml")[1:3]
    page = await serve(profile, Image({0: [2500, 1, 1]}), options=yaml.safe_load(entry)[0]["options"])
    assert readings(page) == {("phase_current_amperes", "L1"): 100}
    with pytest.raises(BadFile, match="ct_amperes"):
        await serve(profile, Image({}))


def test_the_reference_names_every_key():
    models = (each for name, each in vars(schema).items() if name.endswith("Entry"))
    quoted = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", GUIDE.partition("## Reference")[2]))))
    assert {key for model in models for key in model.__struct_fields__} - quoted == set()
