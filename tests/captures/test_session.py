import pytest

from exporter.captures.file import capture_text, load_capture
from exporter.captures.playback import played
from exporter.captures.ranges import parse_range
from exporter.captures.session import Session
from exporter.simulator.wire import Wire
from tests.meters.served import served
from tests.meters.sunspec.devices import common, device, inverter, meter
from tests.support.cases import CASES, load_case
from tests.support.images import Image, poll, site
from tests.support.scanning import HASTY, Answers, simulated


async def record(units, meter=None, ranges=(), keeps_serial=False, **bus_keys):
    """The recordings, and what the user was told."""
    told = []
    session = Session([parse_range(each) for each in ranges], keeps_serial, HASTY, told.append)
    async with Wire(units).on_tcp() as address:
        meters = [{"name": "m", "unit": 1, "collect": "all", **meter}] if meter else []
        (bus,) = site({"name": "b", "tcp": address, "meters": meters, **bus_keys}).buses
        return await (session.meters(bus) if meter else session.stranger(bus, 1, 0)), told


def words(recording):
    return {at: word for each in recording.replies for at, word in enumerate(each.words, each.span.address)}


@pytest.mark.parametrize("name", ["emon-multimon-pt", "nd-multicube-modular", "veris-h8163-integer"])
async def test_playback_serves_what_the_device_did(name, tmp_path):
    case, units = load_case(name)
    recordings, told = await record(units, case["meter"])
    (path := tmp_path / CASES[name].name).write_text(capture_text(recordings))
    (line,) = played(load_capture(path)).values()
    keys = {key: value for key, value in line.meters[0].items() if key != "name"}
    before, after = await poll(units, **case["meter"]), await poll(line.units, **keys)
    for circuit in {sample.labels.get("circuit") for sample in before.samples}:
        assert served(after, circuit) == pytest.approx(
            served(before, circuit) | clock(served(after, circuit))
        )
    assert (told, after.value("meter_up")) == ([], 1)


def clock(readings):
    return {key: value for key, value in readings.items() if key == "clock_offset_seconds"}


@pytest.mark.parametrize("keeps_serial", [False, True])
async def test_the_serial_number_is_blanked_also_in_ranges(keeps_serial):
    case, units = load_case("nd-multicube-modular")
    main = units[case["meter"]["unit"]].put(7710, 0x1234, 0x5678)
    (recording,), told = await record(units, case["meter"], ["7700-7712", "input:7700-7712"], keeps_serial)
    assert ("1234 5678" in capture_text([recording])) == keeps_serial
    assert not main.was_asked_for(7707) and not main.was_asked_for(7708)
    assert "m: holding 7707-7708 is left out, since some meters keep a password there" in told


async def test_the_model_is_kept_where_the_serial_number_depends_on_it():
    (recording,), _ = await record(simulated("schneider-pm5000"), {"profile": "schneider-pm5000"})
    assert {address for address, word in words(recording).items() if word is None} == {129, 130}


@pytest.mark.parametrize("entry", [None, {"profile": "sunspec"}])
async def test_every_serial_number_of_a_sunspec_chain_is_blanked(entry):
    image = device(common(), inverter(), common(L=65), meter(), base=50000)
    (recording,), _ = await record({1: image}, entry, ["50000-50297"])
    blank = {address for address, word in words(recording).items() if word is None}
    assert (blank, len(words(recording))) == ({*range(50052, 50068), *range(50172, 50188)}, 298)


async def test_without_a_profile_no_profiles_secret_is_asked_for():
    image = Image({7700: [1] * 20})
    (recording,), told = await record({1: image}, ranges=["7700-7719", "input:7707"])
    assert words(recording).keys() == set(range(7700, 7720)) - {7707, 7708}
    assert not image.was_asked_for(7707) and not image.was_asked_for(7708)
    assert "no serial number was found" in told[-1]


async def test_a_refused_range_is_narrowed_to_what_answers():
    (recording,), _ = await record({1: Image({3: [7] * 10}, max_registers=4)}, ranges=["0-63"])
    assert words(recording) == dict.fromkeys(range(3, 13), 7)
    assert len(recording.replies) < 20


async def test_silence_is_recorded_and_a_unit_that_is_not_there_is_given_up():
    class Patchy(Image):
        def answer(self, pdu):
            return super().answer(pdu) if pdu[2] else b""

    keys = {"timeout": "50ms", "retries": 0}
    (recording,), _ = await record({1: Patchy({0: [7] * 64})}, ranges=["0-63"], **keys)
    assert [(each.failure, len(each.words)) for each in recording.replies] == [("timeout", 0), (None, 32)]
    gateway = Answers(lambda *_: 10)
    recordings, told = await record({1: gateway}, ranges=["0-999"], **keys)
    assert (recordings, len(gateway.asked), "nothing answered" in told[-1]) == ([], 3, True)


async def test_the_wrong_device_is_recorded_all_the_same():
    (recording,), told = await record({1: Image({40000: [5, 6]})}, {"profile": "sunspec"})
    assert words(recording) == {40000: 5, 40001: 6}
    assert "no SunSpec marker" in told[0]
