"""From words on a socket to a sample, for each thing that a point can say."""

import pytest

from tests.meters.tables import words
from tests.profiles.written import COUNTER, GAUGE, only_reading, points
from tests.support.images import Image

TYPES = [
    ("u16", "FFFE", 65534),
    ("i16", "FFFE", -2),
    ("u32", "8001 0203", 0x80010203),
    ("i32", "FFFE 1DC0", -123456),
    ("u64", "0001 0203 0405 0607", 0x0001020304050607),
    ("i64", "FFFF FFFE FDFC FBFB", -0x0102030405),
    ("f16", "C248", -3.14),
    ("f32", "4366 199A", 230.1),
    ("f64", "4009 21FB 5444 2D18", 3.141592653589793),
    ("bcd16", "1234", 1234),
    ("bcd32", "0012 3456", 123456),
    ("bcd64", "0001 2345 6789 0123", 1234567890123),
]


def in_order(text, order):
    parts = text.split()[:: -1 if order in ("CDAB", "DCBA") else 1]
    return " ".join(part[2:] + part[:2] if order in ("BADC", "DCBA") else part for part in parts)


@pytest.mark.parametrize("order", ["ABCD", "CDAB", "BADC", "DCBA"])
async def test_every_type_in_every_order(serve, order):
    rows = [
        f"address: {10 * at}, type: {kind}, {GAUGE}, labels: {{t: {kind}}}"
        for at, (kind, *_) in enumerate(TYPES)
    ]
    unit = Image({10 * at: words(in_order(text, order)) for at, (_, text, _) in enumerate(TYPES)})
    page = await serve(f"order: {order}\n" + points(*rows), unit)
    assert {s.labels["t"]: s.value for s in page.find("x")} == {kind: value for kind, _, value in TYPES}


@pytest.mark.parametrize(
    ("keys", "text", "value"),
    [
        ("type: u32, order: CDAB", "0304 0102", 0x01020304),
        ("type: u32, order: BADC", "0201 0403", 0x01020304),
        ("type: u32, order: DCBA", "0403 0201", 0x01020304),
        ("bit: 15", "8000", 1),
        ("bit: 14", "BFFF", 0),
        ("bit: 4, bit_count: 8", "1234", 0x23),
        ("bit_count: 8", "1234", 0x34),
        ("type: u32, order: CDAB, bit: 16", "0000 0001", 1),
        ("type: bcd16", "12A4", None),
        ("type: f32", "7F80 0000", None),
        ("scale: 0.1", "08FD", 230.1),
        ("scale: 1e-3", "0003", 0.003),
        ("scale: 1 / 32", "0030", 1.5),
        ("type: i16, scale: -0.1, offset: -40", "FF9C", -30),
        ("scale: 0.01, offset: -273.15", "7283", 20),
        ("type: f32, scale: 1000", "3DCC CCCD", 100),
        ("missing: 0xFFFF", "FFFF", None),
        ("missing: 0xFFFF", "FFFE", 65534),
        ("type: i16, missing: -32768", "8000", None),
        ("type: i16, missing: [0x8000, 32767]", "7FFF", None),
        ("type: u32, order: CDAB, missing: 0x7FFFFFFF", "FFFF 7FFF", None),
        ("type: f32, missing: -9999", "C61C 3C00", None),
        ("type: f32, missing: -999.9", "C479 F99A", None),
        ("type: f32, missing: [0x7F7FFFFF, NaN]", "7F7F FFFF", None),
        ("type: bcd16, missing: 9999", "9999", None),
        ("valid: [10, 20]", "0014", 20),
        ("valid: [10, 20]", "0015", None),
        ("type: u64, valid: [0, 0xFFFFFFFFFFFFFFFE]", "FFFF FFFF FFFF FFFF", None),
        ("valid: [4000, 20000], span: [0, 50]", "2EE0", 25),
        ("value: raw - 32768 if raw >= 32768 else -raw, scale: 0.5", "0003", -1.5),
        ("value: 'raw in [-1, 2]', type: i16", "FFFF", 1),
        ("value: 1 / raw", "0000", None),
        ("plus: 1, scale: 0.1", "0001 0002", 0.3),
        ("plus: 1, missing: 0xFFFF", "0001 FFFF", None),
        ("type: f64, plus: 4", "7FEF FFFF FFFF FFFF " * 2, None),
    ],
)
async def test_a_gauge(serve, keys, text, value):
    page = await serve(points(f"address: 0, {GAUGE}, {keys}"), Image({0: words(text)}))
    assert only_reading(page, "x") == value


@pytest.mark.parametrize(
    ("keys", "text", "value"),
    [
        ("rollover: 10000, scale: 10", "270F", 99_990),
        ("rollover: 10000, scale: 10", "2710", None),
        ("type: f32, rollover: 1000", "4479 E000", 999.5),
        ("type: f32, rollover: 1000", "447A 0000", None),
        ("type: i16", "FFFF", None),
    ],
)
async def test_a_counter_stays_between_zero_and_its_rollover(serve, keys, text, value):
    page = await serve(points(f"address: 0, {COUNTER}, {keys}"), Image({0: words(text)}))
    assert only_reading(page, "x_total") == value


@pytest.mark.parametrize(("table", "function"), [("coil", 1), ("discrete", 2)])
async def test_a_row_of_single_bits_comes_in_one_request(serve, table, function):
    states = [1, 0, 0, 1, 1, 0, 1, 0, 0, 1]
    unit = Image({5: states}, [function])
    page = await serve(points(f"table: {table}, address: 5, {GAUGE}, each: {{relay: 10}}"), unit)
    assert [page.value("x", relay=str(number)) for number in range(1, 11)] == states
    assert unit.asked == [(function, 5, 10)]


async def test_one_address_in_each_table_is_four_values(serve):
    tables = "coil", "discrete", "holding", "input"
    unit = Image({0: [1]}, [1, 2, 3, 4])
    page = await serve(
        points(*(f"table: {t}, address: 0, {GAUGE}, labels: {{t: {t}}}" for t in tables)), unit
    )
    assert [s.value for s in page.find("x")] == [1] * 4
    assert sorted(unit.asked) == [(function, 0, 1) for function in (1, 2, 3, 4)]


@pytest.mark.parametrize(
    ("keys", "values"),
    [
        ("address: 0, each: {a: 3}", [0, 1, 2]),
        ("address: 1, each: {a: 3}, step: 4", [1, 5, 9]),
        ("address: [7, 2, 4], each: phase", [7, 2, 4]),
        ("address: 0, each: {a: 2, b: 2}, step: {a: 8}", [0, 1, 8, 9]),
        ("address: 6, bit: 0, each: {a: 3}", [0, 1, 1]),
        ("address: 0, each: {a: 3}, scale: 10 ** a, when: a != 2", [0, 2000]),
    ],
)
async def test_a_row(serve, keys, values):
    page = await serve(points(f"{GAUGE}, {keys}"), Image({0: range(10)}))
    assert [s.value for s in sorted(page.find("x"), key=lambda s: list(s.labels.values()))] == values


async def test_a_clock_of_ones_own_is_read_in_the_meters_zone(serve):
    row = f"address: 0, type: clock, layout: [year, month, day, hour], {GAUGE}"
    page = await serve(points(row), Image({0: words("1801 0109")}), timezone="Asia/Tokyo")
    assert page.value("x") == 1_704_067_200


async def test_a_declared_metric_has_its_type_and_help(serve):
    row = (
        "address: 0, metric: {name: process_cycles_total, type: counter, help: Cycles.}, labels: {circuit: A}"
    )
    page = await serve(points(row), Image({0: [7]}))
    header = "# HELP process_cycles_total Cycles.\n# TYPE process_cycles_total counter\n"
    assert header + 'process_cycles_total{meter="m",circuit="A"} 7\n' in page.text
