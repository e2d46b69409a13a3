import asyncio
import math
import re
import struct
from pathlib import Path

import pytest

from exporter.collector.collector import Collector
from exporter.config.loader import site_of
from exporter.documents.document import Document
from exporter.simulator.building import building, on_one_line
from exporter.simulator.loads import DAY
from exporter.simulator.site import simulated
from tests.support.building import places
from tests.support.images import page_of
from tests.support.programs import need

# On a Friday.
NOON = 1_800_014_400.0


@pytest.fixture(scope="module")
def devices():
    return {device.name: device for device in on_one_line(building())["building"]}


@pytest.fixture(autouse=True)
def stopped_clock(monkeypatch):
    monkeypatch.setattr("exporter.simulator.unit.time", lambda: NOON)


async def read(text):
    collector = Collector(is_guarded=False)
    await collector.poll_once(site := site_of(Document(text, "site"), Path()))
    return site, page_of(collector)


async def test_the_readings_agree_with_each_other(devices):
    async with simulated({"line": list(devices.values())}) as text:
        _, page = await read(text)
    powers = page.find("meter_active_power_watts")
    assert {sample.labels["meter"] for sample in powers} == devices.keys()
    for sample in powers:
        where, watts = sample.labels, sample.value
        apparent = page.value("meter_apparent_power_voltamperes", **where)
        assert math.hypot(watts, page.value("meter_reactive_power_vars", **where)) == pytest.approx(
            apparent, rel=0.02
        )
        assert page.value("meter_power_factor_ratio", **where) == pytest.approx(watts / apparent, abs=0.02)
        currents = page.find("meter_phase_current_amperes", **where)
        products = (each.value * page.value("meter_phase_voltage_volts", **each.labels) for each in currents)
        assert sum(products) == pytest.approx(apparent, rel=0.02)
    assert page.value("meter_active_power_watts", meter="solar") < 0
    assert (
        page.find("meter_exporter_withheld_readings_total")
        == page.find("meter_exporter_refused_values")
        == []
    )


def test_energy_is_the_integral_of_a_power_that_moves(devices):
    circuit = devices["chiller"].circuits[""]
    powers = [circuit.power(NOON + second).real for second in range(5, 4 * DAY, 10)]
    assert circuit.energy(NOON + 4 * DAY) - circuit.energy(NOON) == pytest.approx(sum(powers) / 360)
    assert circuit.energy(NOON + 100) - circuit.energy(NOON) == pytest.approx(sum(powers[:10]) / 360)
    assert max(powers) > 2 * min(powers)


def test_the_building_raises_no_power_factor_alert_at_any_hour(devices):
    powers = [devices["incomer"].circuits[""].power(NOON + second) for second in range(0, 2 * DAY, 60)]
    assert min(abs(power.real) / abs(power) for power in powers if abs(power.real) > 4000) > 0.86


def net_energy(circuit, start, end):
    imported = circuit.energy(end) - circuit.energy(start)
    return imported - circuit.energy(end, is_export=True) + circuit.energy(start, is_export=True)


@pytest.mark.parametrize(("parent", "least", "most"), [("incomer", 6500, 9800), ("floors/2", 3800, 15200)])
def test_a_parent_measures_its_children_and_a_load_with_no_meter(parent, least, most):
    children = [place.circuit for place in places().values() if place.parent == parent]
    own = places()[parent].circuit
    times = range(int(NOON) + 30, int(NOON) + 2 * DAY, 60)
    rest = [own.power(time).real - sum(child.power(time).real for child in children) for time in times]
    assert children
    assert least < min(rest) < max(rest) < most
    period = NOON, NOON + 2 * DAY
    energy = net_energy(own, *period) - sum(net_energy(child, *period) for child in children)
    assert energy == pytest.approx(sum(rest) / 60)


def test_the_weekend_is_quiet_enough_to_export_and_the_panels_never_import(devices):
    grid, solar, chiller = (devices[name].circuits[""] for name in ("incomer", "solar", "chiller"))
    assert grid.power(NOON).real > 20_000 > -20_000 > grid.power(NOON + DAY).real
    assert grid.energy(NOON + 2 * DAY, is_export=True) > grid.energy(NOON, is_export=True) + 100_000
    assert chiller.power(NOON).real > 2 * chiller.power(NOON + DAY).real
    assert (solar.energy(NOON), solar.power(NOON + DAY / 2)) == (0, 0)


@pytest.mark.parametrize("hours", [0, 12, 24], ids=["workday", "night", "exporting"])
async def test_the_site_file_has_the_tree_and_every_meter_is_read(devices, monkeypatch, hours):
    monkeypatch.setattr("exporter.simulator.unit.time", lambda: NOON + 3600 * hours)
    async with simulated({"line": list(devices.values())}) as text:
        site, page = await read(text)
    meters = {meter.name: meter for meter in site.buses[0].meters}
    assert len(page.find("meter_active_power_watts")) == len(places()) == 12
    for key, place in places().items():
        name, _, circuit = key.partition("/")
        where = meters[name].labels_of(circuit)
        assert meters[name].position_of(circuit) == (place.role, place.parent)
        assert ("tenant" in where) == (place.role == "load")
        watts = place.circuit.power(NOON + 3600 * hours).real
        assert page.value("meter_active_power_watts", **where) == pytest.approx(watts, rel=0.01, abs=20)


@pytest.mark.parametrize(
    ("name", "request_fields", "code"),
    [
        ("chiller", (3, 2840, 2), 2),
        ("chiller", (6, 3584, 1), 1),
        ("incomer", (4, 0x100, 2), 1),
        ("incomer", (3, 0x101, 2), 2),
        ("incomer", (3, 0x100, 126), 3),
        ("lifts", (3, 54, 2), 2),
    ],
)
def test_a_simulated_meter_refuses_what_the_real_one_does(devices, name, request_fields, code):
    unit = devices[name].units[devices[name].unit]
    assert unit.answer(struct.pack(">BHH", *request_fields)) == bytes([request_fields[0] | 0x80, code])


@pytest.mark.parametrize("on_pty", [False, True], ids=["tcp", "rtu"])
async def test_mbpoll_sees_the_words_that_the_exporter_decodes(devices, on_pty):
    async with simulated({"line": [devices["incomer"], devices["chiller"]]}, on_pty) as text:
        site, page = await read(text)
        line = site.buses[0].line
        where = ["-m", "rtu", "-P", "none", line.serial] if on_pty else ["-p", str(line.port), line.host]
        request = ["-1", "-0", "-o", "10", "-a", "2", "-r", "2816", "-c", "25", *where]
        mbpoll = await asyncio.create_subprocess_exec(
            need("mbpoll"), *request, stdout=asyncio.subprocess.PIPE
        )
        output = (await mbpoll.communicate())[0].decode()
    words = {int(address): int(word) for address, word in re.findall(r"\[(\d+)\]:\s+(\d+)", output)}
    assert len(words) == 25, output
    assert (
        page.value("meter_active_power_watts", meter="chiller") == words[2816] * 10 ** (words[2840] - 3) > 0
    )
    assert page.value("meter_phase_voltage_volts", meter="chiller", phase="L2") == words[2824] / 10 ** (
        3 - words[2838]
    )
