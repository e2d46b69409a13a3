"""Every profile that comes from a register table, against a meter made from that table."""

import pytest

from exporter.bus.bus import Bus
from exporter.collector.asking import drive
from exporter.collector.board import Board
from exporter.collector.meter import Meter
from exporter.collector.owners import Owners
from exporter.profiles.catalogue import Catalogue
from exporter.simulator.wire import Wire
from tests.meters.served import served
from tests.meters.sheet import NAMES, Sheet, close_to
from tests.support.images import site
from tests.support.scanning import names, scan

each_sheet = pytest.mark.parametrize("name", NAMES)
WITH_TESTS_OF_THEIR_OWN = {
    "emon-multimon",
    "frer",
    "nd-multicube",
    "nd-multicube-modular",
    "sunspec",
    "veris-h8163",
}


def test_no_profile_is_without_one():
    assert set(Catalogue().files) - set(NAMES) == WITH_TESTS_OF_THEIR_OWN


@each_sheet
async def test_every_row_is_served_and_nothing_else_is_asked(name):
    page = await (sheet := Sheet(name)).page()
    assert served(page, sheet["circuit"]) == close_to(sheet.expected)
    labels = page.find("meter_info")[0].labels
    assert {key: labels[key] for key in ("model", "firmware", "serial") if key in labels} == (
        sheet["info"] or {}
    )
    lacks = sheet["lacks"] or []
    assert [each for each in sheet.refused if not any(0 <= at - each[1] < each[2] for at in lacks)] == []


@each_sheet
async def test_the_requests_of_a_poll(name):
    """The plan is the quickest at 9600 baud, so a long gap is skipped even inside a span."""
    sheet, meter = Sheet(name), {"name": "m", "profile": name, "unit": 1, "collect": "power, energy"}
    async with Wire({1: sheet}).on_tcp() as address:
        bus = site({"name": "b", "tcp": address, "meters": [meter]}).buses[0]
        polled, line = Meter(bus.meters[0], "b", bus.line, Board(), Owners()), Bus(bus.line)
        await drive(polled.poll(), line)
        sheet.asked.clear()
        await drive(polled.poll(), line)
        line.close()
    assert len(sheet.asked) == sheet["requests"], sheet.asked


@each_sheet
async def test_scan_names_it(name):
    assert names(await scan({1: Sheet(name)}, [1])) == {1: name}
