"""The walk itself, with a clock that the test sets."""

import struct

import pytest

from exporter.bus.errors import BusError, Reason
from exporter.meters.sunspec import Surveyor, chain, surveyor
from exporter.profiles.catalogue import Catalogue
from exporter.profiles.survey import NotThisDevice
from tests.meters.sunspec.devices import common, device, inverter, meter, model
from tests.support.images import Image

PROFILE = Catalogue()["sunspec"]


class Walker:
    def __init__(self, monkeypatch):
        self.now, self.silent = 1000.0, set()
        monkeypatch.setattr(surveyor, "monotonic", lambda: self.now)
        self.choose()

    def choose(self, **options):
        self._surveyor = Surveyor(PROFILE, PROFILE.with_defaults(options))

    def __call__(self, image, is_doubted=True):
        survey, self.asked = self._surveyor.survey(is_doubted), []
        try:
            span = next(survey)
            while True:
                self.asked.append(span[1:])
                if span.address in self.silent:
                    span = survey.throw(BusError(Reason.TIMEOUT))
                else:
                    reply = image.answer(struct.pack(">BHH", *span))
                    span = survey.send(None if reply[0] & 0x80 else reply[2:])
        except StopIteration as stop:
            return stop.value


@pytest.fixture
def walk(monkeypatch):
    return Walker(monkeypatch)


def circuits(profile):
    return profile.submeters.count if profile.submeters else 0


def power_at(profile):
    return next(p.field.span.address for p in profile.points if p.metric.name == "meter_active_power_watts")


def test_a_walk_reads_only_headers_and_the_maker(walk):
    found = walk(device(common(), [11, 13, *[0] * 13], inverter(), [64000, 0]))
    assert walk.asked == [(40000, 2), (40002, 2), (40070, 2), (40085, 2), (40137, 2), (40139, 2), (40004, 16)]
    assert power_at(found) == 40099


@pytest.mark.parametrize("base", [40000, 50000, 0])
def test_the_base_is_found_behind_refusals_and_silence_and_then_tried_first(walk, base):
    walk.silent = {40000} - {base}
    image = device(common(L=65), inverter(), base=base)
    assert power_at(found := walk(image)) == base + 83
    assert (walk(image), walk.asked[0]) == (found, (base, 2))


def test_a_given_base_is_the_only_one(walk):
    walk.choose(base=4096)
    assert power_at(walk(device(common(), meter(), base=4096))) == 4184
    walk.choose(base=4096)
    with pytest.raises(NotThisDevice, match="no SunSpec marker at 4096;"):
        walk(device(common(), meter()))
    walk.choose(base=70000)
    with pytest.raises(NotThisDevice, match="`base` is no address"):
        walk(device(common(), meter()))


def test_a_stranger_is_told_from_a_device_that_is_away(walk):
    with pytest.raises(NotThisDevice, match="40000, 50000, 0"):
        walk(Image({0: [0] * 10}))
    with pytest.raises(NotThisDevice, match="its models are 1, 160"):
        walk(device(common(), [160, 2, 0, 0]))
    walk(device(common(), inverter()))
    with pytest.raises(BusError, match="at night"):
        walk(Image({}))
    walk.silent = {40000, 50000, 0}
    with pytest.raises(BusError, match="no reply"):
        walk(Image({}))


@pytest.mark.parametrize("end", [[0xFFFF, 0], [0xFFFF, 0xFFFF], [0xFFFF], [0], [0, 0]])
def test_between_walks_only_the_end_is_read(walk, end):
    image = device(common(), inverter(), end=end)
    found = walk(image)
    assert (walk(image, False), walk.asked) == (found, [(40122, len(end))])
    assert circuits(walk(device(common(), inverter(), meter(), end=end), False)) == 1


def test_the_whole_chain_is_walked_again_each_hour(walk):
    assert circuits(walk(device(common(), inverter(), [64000, 105, *[0] * 105]))) == 0
    changed = device(common(), inverter(), meter())
    assert circuits(walk(changed, False)) == 0
    walk.now += 3600
    assert circuits(walk(changed, False)) == 1


def test_a_broken_chain_keeps_what_was_found_and_is_tried_ever_more_seldom(walk):
    broken, tried_at = device(common(), inverter(), end=[]), []
    found = walk(broken)
    for second in range(1, 200):
        walk.now += 1
        assert walk(broken, False) is found
        tried_at += [second] * bool(walk.asked)
    assert tried_at == [10, 30, 70, 150]
    walk.now += 900
    assert circuits(walk(device(common(), inverter(), meter()), False)) == 1


def test_one_lost_reply_drops_no_circuit(walk):
    image = device(common(), inverter(), meter())
    walk(image)
    walk.silent = {40122}
    with pytest.raises(BusError):
        walk(image)
    assert circuits(walk(image)) == 0


@pytest.mark.parametrize("rest", [[64000, 0] * 500, [203, 0xFFF0, *[0] * 200], [203, 5, *[0] * 5]])
def test_a_wild_chain_is_walked_within_bounds(walk, rest):
    assert circuits(walk(device(common(), inverter(), rest))) == 0
    assert len(walk.asked) <= chain.MOST_HEADERS + 2


@pytest.mark.parametrize(("model_id", "length"), [(103, 16), (113, 24), (203, 36), (213, 53), (701, 116)])
def test_a_model_that_is_cut_short_is_never_read_past_its_end(walk, model_id, length):
    found = walk(device(common(), meter(), model(model_id, L=length)))
    assert max(point.extent.end for point in found.points) <= 40179 + length


@pytest.mark.parametrize("words", [meter(), model(701), inverter(), model(213)], ids=lambda words: words[0])
@pytest.mark.parametrize("maker", ["Acme", "KOSTAL", "SolarEdge"])
def test_models_past_the_limit_are_left_out_with_a_warning(walk, caplog, maker, words):
    assert circuits(walk(device(common(maker), *[words] * 10))) == 7
    assert "2 models past the limit" in caplog.text
