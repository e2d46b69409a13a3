"""Every capture in `recorded/`, against what a maintainer added of the meter's display."""

from pathlib import Path

import pytest

from exporter.captures.file import load_capture
from exporter.captures.playback import played
from exporter.collector.collector import Collector
from exporter.simulator.wire import Wire
from tests.support.images import page_of, site

FOLDER = Path(__file__).with_name("recorded")
FILES = sorted(path for path in FOLDER.iterdir() if not path.name.startswith("."))


async def differences(path):
    found = []
    for meter in load_capture(path):
        assert meter.profile and meter.display, f"give {meter.name} a `profile` and a `display`"
        (line,) = played([meter]).values()
        async with Wire(line.units).on_tcp() as address:
            collector = Collector(is_guarded=False)
            await collector.poll_once(site({"name": "b", "tcp": address, "meters": line.meters}))
        page = page_of(collector)
        for shown in meter.display:
            labels = dict(shown.labels)
            samples = [sample for name in shown.names for sample in page.find(name, **labels)]
            values = [each.value for each in samples if each.labels.get("circuit") == labels.get("circuit")]
            if len(values) > 1 or not shown.agrees_with(values[0] if values else None):
                found.append(f"{shown.metric} {labels} showed {shown.value}, but is served as {values}")
    return found


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
async def test_a_capture_is_served_as_its_display_showed(path):
    assert await differences(path) == []


async def test_a_display_that_disagrees_is_found(tmp_path):
    text = (FOLDER / "simulated-sunspec.yaml").read_text()
    more = "    display:\n      phase_voltage_volts{phase=L2}: 23.0\n      temperature_celsius: absent\n"
    (path := tmp_path / "wrong.yaml").write_text(text.replace("    display:\n", more))
    assert len(await differences(path)) == 2
