"""A profile cannot run code, hang the process or crash it."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exporter.documents.mistakes import BadFile
from exporter.profiles.layout import lay_out
from exporter.profiles.schema import PointEntry, SettingEntry
from exporter.profiles.scope import Scope
from exporter.profiles.selection import select
from exporter.profiles.vocabulary import GROUPS
from exporter.registers.planner import Cost
from exporter.simulator.building import showroom
from tests.profiles.written import GAUGE, load, mistakes, only_reading, points
from tests.support.images import Image

ONE = points(f"address: 0, {GAUGE}")


def with_value(text):
    return points(f"address: 0, {GAUGE}, value: {json.dumps(text)}")


def repeated(text, count):
    return ", ".join(text.replace("#", str(number)) for number in range(count))


@pytest.mark.parametrize(
    "code",
    ["open(PATH, 'w')", "__import__('os').mkdir(PATH)", "raw.__class__", "(lambda: 1)()", "[x for x in [1]]",
     "f'{raw}'", "(x := 1)", "1 << raw", "abs(*[1])", "1e999 + raw", "[-'a']",
     "(" * 199 + ")" * 199 + "x", "\0"],
)  # fmt: skip
def test_code_is_refused(tmp_path, code):
    code = code.replace("PATH", repr(str(tmp_path / "made")))
    assert "formula" in mistakes(with_value(code))[0]
    assert mistakes(f"info: {{model: {json.dumps('{' + code + '}')}}}\n{ONE}")[0].startswith(
        "mine.yaml:1: model"
    )
    assert not list(tmp_path.iterdir())


def test_a_yaml_tag_builds_nothing(tmp_path):
    assert (
        "title takes a single value"
        in mistakes(f"title: !!python/object/apply:os.mkdir [{tmp_path}/a]\n{ONE}")[0]
    )
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "formula",
    ["raw ** raw ** raw", "((raw ** 64) ** 64) ** 64", "raw ** 64 * 9", "'a' * raw ** 3", "[1] * raw",
     "'%9999999d' % raw", "raw >> -1", "raw ** 0.5", "raw % 0", "[1, 2][raw]", "raw[1]",
     "raw < 'a'", "'a'", "[1]"],
)  # fmt: skip
async def test_arithmetic_without_an_answer_withholds_one_reading(serve, formula):
    page = await serve(
        with_value(formula) + "  - {address: 1, metric: frequency_hertz}", Image({0: [65535, 50]})
    )
    assert (page.value("x"), page.value("meter_frequency_hertz")) == (None, 50)


@pytest.mark.parametrize(("step", "value"), [("v# + v#", 2**40), ("v# * v# + 1", None), ("-" * 99 + "v#", 1)])
async def test_a_long_chain_of_values_ends(serve, step, value):
    chain = "".join(f"  v{at + 1}: {step.replace('#', str(at))}\n" for at in range(40))
    text = f"settings: {{v0: {{address: 0}}}}\nvalues:\n{chain}" + with_value("v40")
    page = await serve(text, Image({0: [1]}))
    assert only_reading(page, "x") == (value and float(value))


HUGE = {
    "each": points(f"address: 0, {GAUGE}, each: {{{repeated('a#: 256', 8)}}}"),
    "variables": points(f"address: 0, {GAUGE}, each: {{{repeated('a#: 1', 99)}}}"),
    "rows": points(*(f"address: {at * 256}, {GAUGE}, each: {{a{at}: 256}}" for at in range(20))),
    "sub-meters": f"submeters: {{count: 247, points: [{{address: 0, {GAUGE}, each: {{a: 250, b: 2}}}}]}}",
    "rows on the main unit": "submeters:\n  count: 247\n  "
    + points(f"address: 0, {GAUGE}, each: {{a: 30}}, main_stride: 30"),
    "formulas": points(f"address: 0, {GAUGE}, each: {{a: 256, b: 4}}, value: {'raw+' * 90}1"),
    "labels": points(f"address: 0, {GAUGE}, labels: {{{repeated('a#: b', 99)}}}"),
    "missing": points(f"address: 0, {GAUGE}, missing: [{repeated('#', 99)}]"),
    "text": f"x-a: &a {'a' * 100_000}\n" + points(*["address: 0, metric: *a"] * 99),
    "names": f"values: {{{repeated('a#: 1', 999)}}}\n{ONE}",
    "settings": f"settings: {{{repeated('a#: {address: 0, count: 256}', 99)}}}\n{ONE}",
    "ranges": f"secret: [{repeated('[9#, 9#]', 99)}]\n{ONE}",
    "choices": f"options: {{{repeated('a#: {choices: [a, b], side_by_side: true}', 99)}}}\n{ONE}",
    "anchors": "x-0: &a0 [{}]\n"
    + "".join(f"x-{n + 1}: &a{n + 1} [{repeated(f'{{points: *a{n}}}', 9)}]\n" for n in range(9)),
    "nesting": "points: " + "[{points: " * 999 + "[]" + "}]" * 999,
}


@pytest.mark.parametrize("name", HUGE)
def test_a_huge_profile_is_refused(name):
    assert "the limit of" in mistakes(HUGE[name])[0]


def test_one_mistake_in_a_vast_group_is_named_once():
    group = f"metric: volts, address: 0, points: [{repeated('{}', 5000)}]"
    assert len(mistakes(points(group))) == 1


_ODD = [
    "0",
    "1",
    "2",
    "-1",
    "0.5",
    "65535",
    "1e29",
    "1e-99",
    "s",
    "t",
    "raw",
    "1/s",
    "'a'",
    "",
    "true",
    "[1]",
]
_WORDS = {
    "type": ["u16", "i64", "f16", "f64", "bcd32", "text", "clock"],
    "table": ["coil", "input"],
    "order": ["DCBA"],
    "metric": ["run_seconds_total", "clock_offset_seconds", {"name": "active_tariff", "type": "gauge"}, {}],
    "each": ["phase", "load", {"s": 2}, {}],
    "layout": [["year", "month", "day", "_"], []],
    "labels": [{"phase": "1"}, {"tariff": "peak"}],
    "valid": [["0", "9"], ["s", "1e29"], ["1", "1"]],
    "span": [["0", "t"], ["-1", "1"]],
    "group": ["status"],
    "points": [[{}], []],
}


def _entries(model, **given):
    pairs = [(key, value) for key in model.__struct_fields__ for value in _WORDS.get(key, _ODD[:12])]
    return st.lists(st.sampled_from(pairs), max_size=3).map(lambda chosen: given | dict(chosen))


@settings(max_examples=400)
@given(
    _entries(PointEntry, address=0, metric={"name": "x", "type": "counter"}),
    _entries(SettingEntry, address=9),
)
def test_any_profile_is_refused_or_can_be_simulated_and_decoded(point, setting):
    keys = {"settings": {"s": setting, "t": {"address": 99, "type": "text", "length": 1}}, "points": [point]}
    with suppress(BadFile):
        profile = load(json.dumps(keys))
        unit = showroom([profile])["simulated"][0].units[1]
        selection, _ = select(profile, (), frozenset(GROUPS))
        scope = Scope(profile.main, {"s": 3, "t": "a"})
        layout = lay_out(selection, scope, selection.rules, frozenset(), Cost(1, 0))
        for read in (*layout.fast, *layout.slow):
            assert unit.answer(bytes([read.span.table, *read.span.address.to_bytes(2), 0, read.span.size]))
            for raw_of, scaling in zip(read.readers, read.scalings(scope), strict=True):
                raw = raw_of(b"\x7b" * read.span.byte_count)
                assert raw is None or not scaling or isinstance(scaling.apply(raw), int | float)
