"""A Multi-Mon's base address and channel table decide whose energy is served under which circuit."""

import pytest

from exporter.commissioning.site_file import site_file
from exporter.config.loader import site_of
from exporter.documents.document import Document
from tests.meters.served import is_wrong_device, low_first
from tests.meters.test_emon_multimon import BASE, COM2_BASE, THREE_PHASE, device, set_up
from tests.support.images import poll
from tests.support.scanning import Answers, scan

ENERGY, UNASSIGNED = "meter_active_energy_imported_watthours_total", (50, 0, 0, 0)


def tenants(*channels, base=BASE):
    """Only the sub-meters with inputs answer. Sub-meter n has counted n times 100 kWh."""
    units = enumerate(zip(channels, device(*channels).values(), strict=False))
    return {
        base + at: unit.put(14720, *low_first(1000 * (at + 1))) for at, (wired, unit) in units if wired[1]
    }


def energies(page):
    return {sample.labels["circuit"]: sample.value for sample in page.find(ENERGY)}


async def polled(units, **keys):
    return await poll(units, "emon-multimon", collect=["power", "energy"], **keys)


async def test_at_a_wrong_base_nothing_is_served_and_the_right_one_is_named(caplog):
    units = tenants(*[THREE_PHASE] * 3)
    assert is_wrong_device(await polled(units, unit=BASE + 1))
    assert f"write `unit: {BASE}`" in caplog.text
    assert [address for address, unit in units.items() if unit.asked] == [BASE + 1]


@pytest.mark.parametrize(("port", "base", "is_up"), [(1, COM2_BASE, 1), (1, BASE, 0), (0, COM2_BASE, 0)])
async def test_the_base_is_that_of_the_port_in_use(port, base, is_up):
    page = await polled(set_up(tenants(THREE_PHASE, base=base), 44342, port))
    assert (page.value("meter_up"), energies(page)) == (is_up, {"1": 100_000} if is_up else {})


async def test_where_both_ports_agree_the_port_need_not_be_known():
    units = set_up(set_up(tenants(THREE_PHASE, THREE_PHASE), 44342, 0xFFFF), 46466, BASE)
    assert is_wrong_device(await polled(units, unit=BASE + 1))


async def test_a_device_that_names_no_base_is_trusted():
    assert energies(await polled(set_up(tenants(THREE_PHASE), 46450, 0))) == {"1": 100_000}


async def test_a_gateway_may_shift_the_addresses():
    units = tenants(THREE_PHASE, base=BASE + 50)
    assert energies(await polled(units, options={"gateway_offset": 50})) == {"1": 100_000}


@pytest.mark.parametrize("first", [0, 1.5, 41])
async def test_a_first_sub_meter_that_cannot_be(first, caplog):
    assert is_wrong_device(await polled(tenants(THREE_PHASE), options={"first_submeter": first}))
    assert "first_submeter names no sub-meter" in caplog.text


@pytest.mark.parametrize("start", [BASE, BASE + 2, BASE + 3])
async def test_scan_writes_a_silent_base_and_the_file_then_works(start, tmp_path):
    units = tenants(UNASSIGNED, UNASSIGNED, THREE_PHASE, THREE_PHASE)
    line = {address: Answers(lambda *_: 11) for address in range(1, 20)} | units
    text = site_file(await scan(line, range(start, BASE + 5)), {"name": "b", "tcp": "127.0.0.1"})
    (meter,) = site_of(Document(text, "site.yaml"), tmp_path).buses[0].meters
    first = int(dict(meter.options)["first_submeter"])
    assert (meter.unit, first) == (BASE, 3)
    page = await polled(units, unit=meter.unit, options={"first_submeter": first})
    assert energies(page) == {"3": 300_000, "4": 400_000}


@pytest.mark.parametrize("table", ["refused", "half refused", "all ones", "all zeros"])
async def test_without_its_channel_table_the_meter_is_down(table, caplog):
    (unit,) = tenants(THREE_PHASE).values()
    if table.endswith("refused"):
        del unit.blocks[46208][(46928 if table == "refused" else 47060) - 46208 :]
    else:
        unit.put(46928, *[0xFFFF * (table == "all ones")] * 144)
    # A totalizer does not make up for it.
    unit.put(56929, 0x7F25 * (table != "all zeros"))
    page = await polled({BASE: unit})
    assert (page.value("meter_up"), page.find("meter_circuit_up")) == (0, [])
    assert "its list of sub-meters" in caplog.text


async def test_no_read_is_longer_than_120_registers():
    units = tenants(THREE_PHASE)
    await poll(units, "emon-multimon")
    assert 100 < max(count for _, _, count in units[BASE].asked) <= 120
