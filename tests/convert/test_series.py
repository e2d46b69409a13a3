"""A converted profile serves what modbus_exporter would."""

import asyncio
from itertools import pairwise
from time import monotonic

import pytest

from exporter.config.loader import load_site
from exporter.profiles.catalogue import Catalogue
from exporter.simulator.wire import Wire
from tests.convert.configs import SAMPLE, metric, module
from tests.meters.tables import words
from tests.support.exporter import run, running
from tests.support.images import Image, site


def scrape(site_file):
    with running("serve", "--config.file", site_file) as exporter:
        return exporter.page_where(lambda page: page.find("pulses_total") and "energy_kwh{" in page.text)


async def test_from_the_config_to_a_scrape(tmp_path):
    converted = run("convert", SAMPLE, "--output", tmp_path / "profiles")
    assert converted.returncode == 0
    report = [line for line in converted.stderr.splitlines() if not line.startswith(" ")]
    assert [line.split()[0] for line in report] == [f"{SAMPLE}:37:", "Wrote", "Wrote"]
    (site_file := tmp_path / "site.yaml").write_text(converted.stdout)
    panel_bus, plain_bus = load_site(site_file).buses
    assert (panel_bus.line.connect_delay, panel_bus.line.retries) == (60.5, 4)
    assert (plain_bus.line.connect_delay, plain_bus.line.retries) == (0, 1)

    blocks = {
        0: words("199A 4366 0000 4367 8000 4365"),
        10: words("0200 FF38"),
        24: [1, 0],
        40001: [1, 0xE240],
    }
    panel = Image(blocks, [1, 2, 3, 4])
    async with Wire({1: panel}).on_tcp() as first, Wire({1: Image({0: [7]})}).on_tcp() as second:
        text = converted.stdout.replace("target-1.invalid:502", first).replace("target-2.invalid:502", second)
        site_file.write_text("interval: 200ms\n" + text.replace("60500ms", "1ms"))
        page = await asyncio.to_thread(scrape, site_file)

    ours = 'meter="Panel_A",module="Panel_A"'
    assert {line for line in page.text.splitlines() if "module=" in line} == {
        f'supply_voltage{{{ours},phase="1"}} 230.1',
        f'supply_voltage{{{ours},phase="02",feed="1.50"}} 231.0',
        f'supply_voltage{{{ours},phase="no"}} 229.5',
        f"energy_kwh{{{ours}}} 1234.56",
        f'status_word{{{ours},circuit="7",job="a: {{b}}"}} 512',
        f"tripped{{{ours}}} 1",
        f"process_temperature{{{ours}}} 20.0",
        f"relay{{{ours}}} 1",
        f"door{{{ours}}} 0",
        'pulses_total{meter="plain",module="plain"} 7',
    }
    assert "# HELP supply_voltage Voltage of one phase.\n" in page.text
    assert "see #2\\nof the manual, in °C \\\\ €.\n# TYPE energy_kwh counter\n" in page.text
    assert set(panel.asked) == {(4, 0, 6), (3, 10, 2), (3, 40001, 2), (1, 24, 1), (2, 25, 1)}


@pytest.mark.parametrize(
    ("endianness", "layouts"),
    [
        ("big", "AB ABCD ABCDEFGH"),
        (None, "AB ABCD ABCDEFGH"),
        ("little", "BA DCBA HGFEDCBA"),
        ("mixed", "AB BADC BADCFEHG"),
        ("yolo", "AB CDAB GHEFCDAB"),
    ],
)
async def test_every_type_in_every_endianness(converter, endianness, layouts):
    values = {
        "int16": ("FF38", -200),
        "uint16": ("FF38", 65336),
        "float16": ("C248", -3.14),
        "int32": ("FFFE1DC0", -123456),
        "uint32": ("81020304", 0x81020304),
        "float32": ("4366199A", 230.1),
        "int64": ("FFFFFFFEFDFCFBFB", -0x0102030405),
        "uint64": ("0001020304050607", 0x01020304050607),
        "float64": ("400921FB54442D18", 3.141592653589793),
    }
    blocks, metrics = {}, []
    for at, (kind, (digits, _)) in enumerate(values.items()):
        data = bytes.fromhex(digits)
        wire = bytes(
            data[ord(c) - ord("A")] for c in next(each for each in layouts.split() if len(each) == len(data))
        )
        blocks[10 * at] = words(wire.hex(" ", 2))
        metrics.append(metric(kind, 300000 + 10 * at, dataType=kind, endianness=endianness))
    converter.run([module(*metrics)])
    page = await converter.page(Image(blocks, [3]))
    assert {kind: page.value(kind) for kind in values} == {kind: value for kind, (_, value) in values.items()}


async def test_hundreds_of_metrics_are_merged_only_where_they_adjoin(converter):
    addresses = [address for address in range(630) if address % 21 != 20]
    converter.run([module(*(metric(f"x{address}", 300000 + address) for address in addresses))])
    unit = Image({start: range(start, start + 20) for start in range(0, 630, 21)})
    page = await converter.page(unit)
    assert {s.name: s.value for s in page.samples if "module" in s.labels} == {f"x{a}": a for a in addresses}
    assert (len(unit.asked), unit.refused) == (30, [])


async def test_a_repeated_gauge_is_its_last_value_and_a_repeated_counter_its_sum(converter):
    gauges = metric(), metric(address=300001)
    counters = [metric("y_total", address, metricType="counter", factor=2) for address in (300001, 300000)]
    assert "has the same series" in converter.run([module(*gauges, *counters)]).stderr
    page = await converter.page(Image({0: [3, 4]}))
    assert (page.value("x"), page.value("y_total")) == (4, 14)


async def test_names_that_are_the_exporters_are_served_beside_its_own(converter):
    metrics = metric("meter_up"), metric("meter_run_seconds"), metric(labels={"meter": "main"})
    report = converter.run([module(*metrics)]).stderr
    assert all(
        name in report for name in ("exported_meter_up", "exported_meter_run_seconds", "`exported_meter`")
    )
    page = await converter.page(Image({0: [5]}))
    assert (page.value("meter_up"), page.value("exported_meter_up")) == (1, 5)
    assert page.find("x")[0].labels == {"meter": "m", "module": "m", "exported_meter": "main"}


def test_modules_that_disagree_on_a_type_can_share_a_site(converter):
    counters = [metric(name, metricType="counter") for name in ("x", "y_total", "meter_frequency_hertz")]
    report = converter.run([module(metric(), metric("y"), name="a"), module(*counters, name="b")]).stderr
    assert report.count("is served as a gauge") == 3
    meters = [{"name": name, "profile": name, "unit": unit} for unit, name in enumerate("ab", 1)]
    (bus,) = site(
        {"name": "b", "tcp": "127.0.0.1", "meters": meters}, profile_dirs=str(converter.output)
    ).buses
    assert [point.metric.name for point in bus.meters[1].profile.points] == [
        each["name"] for each in counters
    ]


@pytest.mark.parametrize(("flags", "word"), [([], 0x0004), (["--bool-bits", "0.4.1"], 0x0400)])
async def test_a_bool_is_the_bit_of_the_chosen_release(converter, flags, word):
    report = converter.run([module(metric(dataType="bool", bitOffset=2))], *flags).stderr
    assert all(each in report for each in ("modbus.yml:7: x is bit", "bit 2", "bit 10", "0.4.1"))
    assert (await converter.page(Image({0: [word]}))).value("x") == 1
    assert (await converter.page(Image({0: [0xFFFF ^ word]}))).value("x") == 0


def test_a_bit_that_0_4_1_never_read_is_left_out(converter):
    metrics = metric(dataType="bool", bitOffset=8), metric("coil", 100000, dataType="bool")
    left_out, wrote = converter.run([module(*metrics)], "--bool-bits=0.4.1").stderr.splitlines()
    assert ("was always 0" in left_out, wrote.endswith("with 1 series.")) == (True, True)


class ByRequest(Image):
    """Each word of a reply is the number of registers that were asked for."""

    def answer(self, pdu):
        return super().answer(pdu)[:2] + pdu[3:5] * pdu[4]


async def test_entries_that_partly_overlap_get_a_request_each(converter):
    wide = [metric(name, address, dataType="uint32") for name, address in [("a", 300000), ("b", 300001)]]
    narrow = [metric(name, 300000 + at) for name, at in [("c", 1), ("d", 1), ("e", 3), ("f", 3), ("g", 4)]]
    converter.run([module(*wide, *narrow)])
    page = await converter.page(unit := ByRequest({0: [0] * 5}))
    assert sorted(unit.asked) == [(3, 0, 2), (3, 1, 1), (3, 1, 2), (3, 3, 2)]
    assert [page.value(name) for name in "abcd"] == [0x20002, 0x20002, 1, 1]


@pytest.mark.parametrize("timeout", [None, 0])
def test_a_module_without_a_timeout_keeps_five_seconds(converter, timeout):
    converter.run([module(timeout=timeout)])
    assert Catalogue([converter.output / "m.yaml"])["m"].timing.timeout == 5


class Timed(Image):
    def answer(self, pdu):
        self.times.append(monotonic())
        return super().answer(pdu)


async def test_the_timeout_and_the_wait_between_reads_take_effect(converter):
    metrics = (metric(f"x{at}", 300000 + 2 * at) for at in range(3))
    converter.run([module(*metrics, timeout=7000, workarounds={"scrapeInterludeWait": "0.1s"})])
    unit = Timed({0: [0] * 5})
    unit.times = []
    await converter.page(unit)
    assert [later - earlier >= 0.1 for earlier, later in pairwise(unit.times)] == [True, True]
    meters = [{"name": "m", "profile": "m", "unit": 1}]
    (bus,) = site(
        {"name": "b", "tcp": "127.0.0.1", "meters": meters}, profile_dirs=str(converter.output)
    ).buses
    assert 7 <= bus.line.patience(bus.meters[0].profile.timing, 20) < 8
