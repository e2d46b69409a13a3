"""Frames and pairs in another master's traffic, however it is cut, joined or damaged."""

import itertools
import random
import struct

import pytest

from exporter.bus.framing import FRAMINGS
from exporter.bus.heard import Heard
from exporter.bus.line import Line
from exporter.bus.pairing import Pairing
from exporter.bus.traffic import Traffic, TrafficState
from exporter.registers.fields import Span

POWER, ENERGY = Span(4, 12, 2), Span(4, 72, 2)


def frame(unit, pdu):
    return FRAMINGS["rtu"].wrap(unit, pdu, 0)


def request(span, unit=1):
    return frame(unit, struct.pack(">BHH", *span))


def reply(span, data, unit=1):
    return frame(unit, bytes([span.table, len(data)]) + data)


def pair(span, data, unit=1):
    return request(span, unit) + reply(span, data, unit)


class Ear(Heard):
    """Has every pair that was ever made."""

    def __init__(self):
        super().__init__()
        self.pairs, self.traffic, self.now = [], Traffic(), 100.0
        self.pairing = Pairing(Line(serial="port", framing="rtu", listen=True), self, self.traffic)

    def note_reply(self, unit, span, data, now):
        self.pairs.append((unit, span, data))
        return super().note_reply(unit, span, data, now)

    def hear(self, *chunks, after=0.001):
        for chunk in chunks:
            self.now += after
            self.pairing.hear(chunk, self.now)
        return self

    def then_silence(self):
        self.now += 2
        self.pairing.notice_silence(self.now)
        return [(span, data) for _, span, data in self.pairs]


def paired(stream):
    """The same whether the bytes come together or one by one."""
    whole = Ear().hear(stream).then_silence()
    assert Ear().hear(*(bytes([each]) for each in stream)).then_silence() == whole
    return whole


@pytest.mark.parametrize(
    "between",
    [
        request(POWER, unit=2),
        request(POWER) + frame(1, b"\x84\x02"),
        2 * frame(1, b"\x06\x00\x01\x00\x02"),
        frame(1, b"\x10\x00\x01\x00\x04\x08" + request(POWER)) + frame(1, b"\x10\x00\x01\x00\x04"),
        frame(0, b"\x10\x00\x01\x00\x01\x02\x00\x07"),
        frame(1, b"\x41\x05\x03\x01\x02\x03"),
        b"\x01\x03\xfa",
        bytes(40),
    ],
    ids=["unanswered", "exception", "write", "long write", "broadcast", "vendor", "broken off", "zeros"],
)
def test_what_is_no_pair_is_stepped_over(between):
    stream = pair(POWER, b"watt") + between + pair(ENERGY, b"kWh!")
    assert paired(stream)[-1] == (ENERGY, b"kWh!")
    assert paired(pair(ENERGY, b"kWh?") + stream)[:2] == [(ENERGY, b"kWh?"), (POWER, b"watt")]


@pytest.mark.parametrize(
    "stream",
    [
        request(ENERGY) + reply(ENERGY, b"kWh!")[:4] + reply(POWER, b"watt"),
        request(ENERGY) + request(POWER)[1:] + reply(POWER, b"watt"),
        request(ENERGY) + b"\0" + reply(POWER, b"watt"),
        request(ENERGY) + frame(1, b"\x84\x02") + reply(POWER, b"watt"),
        request(ENERGY) + reply(ENERGY, b"kWh!", unit=2),
        request(ENERGY) + reply(Span(3, 72, 2), b"kWh!"),
        request(ENERGY) + reply(ENERGY, b"kWh!.."),
    ],
)
def test_a_reply_counts_only_with_its_own_request(stream):
    assert paired(stream) == []


def test_a_request_is_open_only_for_a_while():
    assert Ear().hear(request(ENERGY), reply(POWER, b"watt"), after=2).then_silence() == []


def test_a_late_reply_is_not_taken_for_the_next_one_of_its_length():
    stream = pair(POWER, b"watt") + request(POWER) + request(ENERGY) + reply(POWER, b"late")
    assert paired(stream + pair(ENERGY, b"kWh!")) == [(POWER, b"watt"), (ENERGY, b"kWh!")]


def test_a_read_that_is_never_answered_does_not_hide_the_one_after_it():
    assert paired(2 * (request(POWER) + pair(ENERGY, b"kWh!"))) == 2 * [(ENERGY, b"kWh!")]


def test_a_request_that_begins_like_its_reply_may_be_repeated_without_a_stall():
    span = Span(3, 0x4000, 32)
    assert Ear().hear(request(span), request(span), reply(span, bytes(64))).pairs == [(1, span, bytes(64))]


def test_a_usual_request_ends_the_wait_for_a_frame_that_broke_off():
    assert len(Ear().hear(pair(POWER, b"watt"), b"\x01\x03\xfa", pair(POWER, b"watt")).pairs) == 2


def test_a_request_and_a_stray_zero_do_not_pass_for_the_awaited_reply():
    short, long = Span(3, 0, 2), Span(3, 1024, 16)
    assert paired(request(short) + request(long) + b"\0" + reply(long, bytes(32))) == []
    assert paired(request(short) + request(long) + b"\0") == []


def test_a_request_whose_crc_ends_in_zero_does_not_pass_for_a_one_register_reply():
    span = Span(3, 0x02B0, 1)
    assert request(span, unit=4)[-1] == 0
    assert paired(request(Span(3, 0, 1), unit=4) + pair(span, b"ok", unit=4)) == [(span, b"ok")]


def test_a_short_reply_that_passes_for_a_request_is_read_the_second_time():
    values = [number.to_bytes(4) for number in range(256, 3000)]
    assert sum(reply(ENERGY, each)[-1] == 0 for each in values) > 5
    ear = Ear().hear(*(2 * pair(ENERGY, each) for each in values))
    assert {data for _, data in ear.then_silence()} == set(values)


def test_bits_are_paired_though_their_reply_is_as_long_as_a_request():
    assert paired(3 * pair(Span(1, 0, 20), b"\x01\x00\x05")) == 2 * [(Span(1, 0, 20), b"\x01\x00\x05")]


@pytest.mark.parametrize(
    ("stream", "state"),
    [
        (b"", TrafficState.NO_BYTES),
        (random.Random(1).randbytes(500), TrafficState.NO_FRAMES),
        (request(POWER), TrafficState.REQUESTS_ONLY),
        (reply(POWER, b"watt"), TrafficState.REPLIES_ONLY),
        (request(POWER) + b"\0" + reply(POWER, b"watt"), TrafficState.UNPAIRED),
        (pair(POWER, b"watt"), TrafficState.PAIRS),
    ],
    ids=lambda each: getattr(each, "label", ""),
)
def test_the_state_is_that_of_recent_traffic(stream, state):
    ear = Ear().hear(pair(ENERGY, b"kWh!")).hear(stream, after=60)
    ear.then_silence()
    assert ear.traffic.state(ear.now) is state


def test_a_slow_masters_silence_is_no_fault_until_it_is_overdue():
    ear = Ear().hear(*[pair(ENERGY, b"kWh!")] * 3, after=300)
    states = [ear.traffic.state(ear.now + later) for later in (299, 1000)]
    assert states == [TrafficState.PAIRS, TrafficState.NO_BYTES]


def _spoiled(dice, whole):
    """Some byte of the frame always stays, since a clean loss cannot be seen."""
    at = dice.randrange(1, len(whole) - 1)
    flipped = whole[:at] + bytes([whole[at] ^ 1 << dice.randrange(8)]) + whole[at + 1 :]
    noise = dice.randbytes(dice.randint(1, 9))
    return dice.choice([whole[:at], whole[at:], flipped, whole + b"\0", noise + whole, whole[:3] + whole])


@pytest.mark.parametrize("seed", range(8))
def test_seeded_fuzzing_gives_no_crash_stall_or_wrong_value(seed):
    dice, ear, said, stream = random.Random(seed), Ear(), set(), b""
    spans = [
        POWER,
        ENERGY,
        Span(4, 1024, 2),
        Span(4, 1100, 16),
        Span(4, 0x4000, 32),
        Span(4, 600, 1),
        Span(2, 768, 20),
    ]
    for _ in range(1500):
        unit, span = dice.choice([1, 1, 4]), dice.choice(spans)
        data = bytes(dice.choice([0, dice.randrange(256)]) for _ in range(span.byte_count))
        said.add((unit, span, data))
        for whole in [request(span, unit), reply(span, data, unit)][: dice.choice([1, 2, 2, 2, 2])]:
            stream += _spoiled(dice, whole) if dice.random() < 0.1 else whole
    stream += 2 * pair(POWER, b"last")
    cuts = sorted(
        {0, len(stream), *dice.sample(range(len(stream)), len(stream) // dice.choice([2, 20, 900]))}
    )
    ear.hear(*(stream[start:end] for start, end in itertools.pairwise(cuts)))
    assert ear.pairs[-1] == (1, POWER, b"last")
    assert set(ear.pairs) - said == {(1, POWER, b"last")}
    assert len(ear.pairs) > 800


def test_memory_is_bounded_whatever_the_line_carries():
    ear = Ear().hear(*(pair(Span(3, address, 1), b"ok") for address in range(10_000, 15_000)))
    ear.hear(*(request(Span(4, address, 1), unit=2) for address in range(3000)), b"\x01\x03\xfa" * 500)
    assert (len(ear.replies(1, ear.now)), len(ear.asked(2))) == (4096, 1024)
    assert len(ear.pairing._known) <= 4096
    assert len(ear.pairing._pending) + len(ear.pairing._arrivals) < 300
