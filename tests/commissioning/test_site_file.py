from pathlib import Path

import pytest

from exporter.commissioning.device import Device
from exporter.commissioning.site_file import ranges, site_file, site_text
from exporter.config.loader import site_of
from exporter.documents.document import Document
from exporter.documents.mistakes import BadFile
from exporter.profiles.catalogue import Catalogue
from tests.support.cases import load_case
from tests.support.scanning import CATALOGUE, scan, simulated


def loaded(text):
    return site_of(Document(text, "site.yaml"), Path()).buses[0]


@pytest.mark.parametrize("name", ["null", "a: b # c", "'\"\\", "x\ny", "\x1b[31m", "Küche\u2028", "*a", "a:"])
async def test_text_from_a_user_or_a_meter_stays_text(name):
    found = await scan(
        simulated("schneider-iem3000", settings={"model_name": "iEM3155\n- name: y\r\x1b[2J"}), [1]
    )
    text = site_file(found, {"name": name, "tcp": "127.0.0.1"})
    assert (loaded(text).name, len(loaded(text).meters)) == (name, 1)
    assert text.replace("\n", "").isprintable()


async def test_only_known_options_are_written_and_a_suggestion_works_once_uncommented():
    units = load_case("veris-h8163-integer")[1] | simulated("frer", 4) | load_case("frer-dc")[1]
    text = site_file(await scan(units, [3, 4, 7]), {"name": "b", "tcp": "127.0.0.1"})
    assert [(each.unit, dict(each.options)) for each in loaded(text).meters] == [
        (3, {"format": "integer"}),
        (4, {"model": ""}),
    ]
    edited = text.replace("# - name", "- name").replace("#   ", "  ").replace("# options", "options")
    assert dict(loaded(edited.replace("...", "q52-c3l")).meters[2].options) == {"model": "q52-c3l"}


def test_ranges():
    assert ranges([7, 1, 2, 3, 9, 10]) == "1-3, 7, 9-10"


@pytest.mark.parametrize(
    ("told", "written"), [("0012", "0012"), ("A: b #", "A: b #"), ("0", None), ("", None)]
)
def test_the_serial_number_is_written_as_the_meter_tells_it(told, written):
    device = Device(1, CATALOGUE["schneider-iem3000"], {"serial": told}, {})
    text = site_text([device], {}, {"name": "b", "udp": "127.0.0.1", "lenient": "true"})
    bus = loaded(text)
    assert (bus.meters[0].serial_number, bus.line.udp, bus.line.lenient) == (written, True, True)


def test_a_required_option_is_not_guessed(tmp_path):
    (path := tmp_path / "own.yaml").write_text(
        "options: {amperes: {required: true, help: The size of its CTs.}}\n"
        "points: [{address: 0, metric: active_power_watts, scale: amperes}]"
    )
    device = Device(1, Catalogue([path])["own"], {}, {})
    text = site_text([device], {}, {"name": "b", "tcp": "127.0.0.1"}, [str(tmp_path)])
    assert "is REQUIRED. The size of its CTs." in text
    with pytest.raises(BadFile, match="needs the option 'amperes'"):
        loaded(text)
    filled = text.replace("# options", "options").replace("...", "200")
    assert dict(loaded(filled).meters[0].options) == {"amperes": 200}


async def test_an_option_that_may_be_left_out_is_not_asked_for():
    found = await scan(simulated("sunspec"), [1])
    text = site_file(found, {"name": "b", "tcp": "127.0.0.1"})
    assert ("profile: sunspec" in text, "options" in text) == (True, False)
