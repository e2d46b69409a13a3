"""Registers that are read alone, sums of unlike parts, required options, and names that are not reserved."""

import pytest

from exporter.simulator.building import showroom
from tests.meters.tables import info
from tests.profiles.written import GAUGE, load, mistakes, points
from tests.support.images import Image

CODE = "metric: {name: code, type: gauge}"


class Twofaced(Image):
    """Register 11 is the high word of a value, but a model's code when it is read alone."""

    def answer(self, pdu):
        reply = super().answer(pdu)
        return bytes([pdu[0], 2, 1, 85]) if self.asked[-1][1:] == (11, 1) else reply


def simulated(text):
    return showroom([load(text)])["simulated"][0]


async def test_a_point_that_is_alone_gets_its_own_request(serve):
    unit = Twofaced({10: [4001, 0]})
    text = points(f"address: 10, type: u32, order: CDAB, {GAUGE}", f"address: 11, alone: true, {CODE}")
    page = await serve(text, unit)
    assert (page.value("x"), page.value("code")) == (4001, 341)
    assert sorted(set(unit.asked)) == [(3, 10, 2), (3, 11, 1)]


async def test_a_setting_that_is_alone_is_not_taken_from_a_poll(serve):
    text = "blocks: [[10, 11]]\nsettings: {code: {address: 11, alone: true, example: 341}}\n"
    text += "info: {model: '{code}'}\n" + points(f"address: 10, type: u32, order: CDAB, scale: code, {GAUGE}")
    page = await serve(text, Twofaced({10: [2, 0]}))
    assert (page.value("x"), info(page)) == (682, {"model": "341"})
    assert info(await serve(text, simulated(text).units)) == {"model": "341"}


def test_two_points_that_are_alone_in_one_register_overlap():
    (mistake,) = mistakes(points(f"address: 1, alone: true, {GAUGE}", f"address: 1, alone: true, {CODE}"))
    assert "overlaps line 2" in mistake


@pytest.mark.parametrize(
    ("keys", "words", "value"),
    [
        ("plus: {address: 1, times: -1}", [5, 12], -7),
        ("plus: {address: 1, type: u32, times: 10000}, scale: 0.1", [25, 1, 0], 65_536_002.5),
        ("type: sm16", [0x8005], -5),
        ("type: sm32, order: CDAB", [5, 0x8001], -65541),
        ("type: sm16, missing: -5", [0x8005], None),
    ],
)
async def test_values(serve, keys, words, value):
    assert (await serve(points(f"address: 0, {keys}, {GAUGE}"), Image({0: words}))).value("x") == value


def test_a_float_is_not_added_to_a_whole_number():
    assert "both floats" in mistakes(points(f"address: 0, plus: {{address: 1, type: f32}}, {GAUGE}"))[0]


async def test_text_with_one_letter_in_each_register(serve):
    text = "settings: {tag: {address: 1, type: text, length: 3, layout: [_, letter], example: KY}}\n"
    text += "info: {serial: '{tag}'}\n" + points(f"address: 0, {GAUGE}")
    assert info(await serve(text, Image({0: [1, 0x42, 0x4C, 0x37]}))) == {"serial": "BL7"}
    assert info(await serve(text, simulated(text).units)) == {"serial": "KY"}


async def test_a_required_option(serve):
    text = "options: {ratio: {required: true}, wiring: {required: true, choices: [star, delta]}}\n"
    text += points(f"address: 0, scale: ratio, when: wiring == 'star', {GAUGE}")
    assert simulated(text).options == {"ratio": 1, "wiring": "star"}
    assert (await serve(text, Image({0: [3]}), options={"ratio": 40, "wiring": "star"})).value("x") == 120
    assert "has no `default`" in mistakes(text.replace("true}", "true, default: 5}"))[0]


@pytest.mark.parametrize(
    "name", ["meter_pulses", "meter_pulses_total", "meter_phase_active_energy_imported_watthours_total"]
)
async def test_a_users_own_metric_may_have_a_newer_name_of_the_vocabulary(serve, name):
    page = await serve(points(f"address: 0, metric: {{name: {name}, type: gauge}}"), Image({0: [3]}))
    assert page.value(name) == 3


async def test_an_option_with_a_range(serve):
    text = "options: {ratio: {range: [5, 100]}}\n" + points(f"address: 0, scale: ratio, {GAUGE}")
    assert (await serve(text, Image({0: [3]}), options={"ratio": 100})).value("x") == 300
    assert (await serve(text, Image({0: [3]}))).value("x") is None
    for default in (4, 101, 5.5):
        assert "from 5 to 100" in mistakes(text.replace("]}}", f"], default: {default}}}}}"))[0]
    assert "[lowest, highest]" in mistakes(text.replace("5, 100", "100, 5"))[0]
