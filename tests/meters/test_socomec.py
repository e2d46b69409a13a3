import pytest

from tests.meters.served import is_wrong_device, served, without
from tests.meters.sheet import Sheet, close_to

FAMILIES = ["socomec-countis", "socomec-diris-a", "socomec-diris-b"]


def named(name, model):
    return Sheet(name).spell(0xC38A, 8, model)


@pytest.mark.parametrize(("name", "profile"), [(a, b) for a in FAMILIES for b in FAMILIES if a != b])
async def test_each_is_turned_away_by_the_others(name, profile):
    assert is_wrong_device(await Sheet(name).page(profile))


@pytest.mark.parametrize(
    ("model", "rows", "lacks"),
    [
        ("countis e14", "0xC55E u32 0.001 Hz", ["L2", "L3", "neutral"]),
        (
            "Countis E44",
            "0xC55E u32 0.01 Hz\n0xC6A2..4 u32 1000 Wh-in-by-tariff",
            ["reactive_energy_exported"],
        ),
        ("DIRIS A14", "0xC55E u32 0.01 Hz", ["tariff"]),
    ],
)
async def test_the_models_of_a_countis(model, rows, lacks):
    meter = named("socomec-countis", model).add(rows)
    assert await meter.readings() == close_to(without(meter.expected, *lacks))


async def test_an_a40_has_demands_but_no_energy():
    rows = """0xC766 u32 10 P-demand
              0xC768 u32 10 P-demand-out
              0xC786 u32 10 P-peak
              0xC788 u32 10 P-peak-out
              0xC75E.. u32 0.001 I-demand
              0xC77E.. u32 0.001 I-peak"""
    meter = named("socomec-diris-a", "DIRIS A40").add(rows)
    assert await meter.readings() == close_to(without(meter.expected, "energy"))


@pytest.mark.parametrize(("model", "has_more"), [("DIRIS B30", True), ("DIRIS A-40", False)])
async def test_each_enabled_load_of_a_b30_is_a_circuit(model, has_more):
    meter = named("socomec-diris-b", model)
    for address in (*range(0x4800, 0x485C), *range(0x4D80, 0x4DC2)):
        meter.put(address + 0x1800, meter.tables[3][address])
    page = await meter.put(0x602C, 0, 777).page()
    assert (served(page, "1"), served(page, "2")) == (close_to(meter.expected), {})
    assert served(page, "4") == close_to(meter.expected | {"active_power_watts": 777} if has_more else {})


@pytest.mark.parametrize("tenths", [0, 9999, 0xFFFF])
async def test_a_b30s_total_is_absent_if_its_whole_part_is_not_applicable(tenths):
    meter = Sheet("socomec-diris-b").put(0x4D86, 0xFFFF, 0xFFFF, tenths)
    wanted = dict(meter.expected)
    del wanted["active_energy_exported_watthours_total"]
    assert served(await meter.page(), "1") == close_to(wanted)
