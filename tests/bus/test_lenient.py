import asyncio
import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exporter.bus.errors import BusError, Reason
from exporter.bus.framing import FRAMINGS
from exporter.bus.lenient import Habits, LenientTransaction
from exporter.simulator.faults import HARMFUL, HARMLESS, QUIRKS, every_fault
from tests.bus.asking import bus_on, word
from tests.support.polling import TIMEOUT, RecordedWire, twin

TRUTH = {(2, 0): 2302, (2, 100): 52, (3, 0): 2303, (3, 100): 53}


def gateway(quirk):
    wire = RecordedWire({unit: twin(2300 + unit, 50 + unit) for unit in (2, 3)})
    wire.quirk = QUIRKS[quirk]
    return wire


@pytest.mark.parametrize(
    ("quirk", "named"),
    [
        ("transaction_0", "wrong transaction number (0);"),
        ("unit_1", "wrong unit (1, not 2);"),
        ("length_6", "wrong length (6, not 7);"),
        ("all_three", "transaction number (0) and unit (255, not 2) and length (6, not 7);"),
    ],
)
async def test_the_wrong_field_is_named_and_the_key_cures_it(quirk, named):
    async with bus_on(gateway(quirk), timeout=0.5) as bus:
        said = str(await word(bus, 2))
    assert named in said
    assert "`lenient: true`" in said
    assert "baud" not in said
    async with bus_on(gateway(quirk), lenient=True, timeout=5) as bus:
        assert {asked: await word(bus, *asked) for asked in TRUTH} == TRUTH


async def test_the_key_is_not_suggested_for_a_reply_that_is_merely_late():
    wire = RecordedWire({1: twin()})
    wire.choose = lambda _: lambda x: x.send(x.poisoned(transaction=-1))
    async with bus_on(wire, timeout=0.5) as bus:
        assert str(await word(bus)).startswith("the reply to an earlier request")


async def _survives(quirk, name, fault):
    wire, requests = gateway(quirk), itertools.count()
    wire.choose = lambda _: fault if next(requests) == 5 else None
    async with bus_on(wire, lenient=True, timeout=5 if name in HARMLESS else TIMEOUT) as bus:
        for asked in [*TRUTH] * 3:
            got = await word(bus, *asked)
            assert got == TRUTH[asked] or (isinstance(got, BusError) and name not in HARMLESS), name


@pytest.mark.parametrize("quirk", QUIRKS)
async def test_no_fault_gives_a_wrong_value_and_noise_costs_none(quirk):
    await asyncio.gather(*(_survives(quirk, *each) for each in every_fault("tcp", lenient=True).items()))


@pytest.mark.parametrize(("quirk", "holds_the_line"), [("all_three", True), ("transaction_0", False)])
async def test_other_meters_wait_for_a_late_reply_only_if_it_could_pass_for_theirs(quirk, holds_the_line):
    wire = gateway(quirk)
    async with bus_on(wire, lenient=True, timeout=0.5) as bus:
        assert [await word(bus, 2), await word(bus, 3)] == [2302, 2303]
        wire.choose = lambda _: HARMFUL["silence"]
        assert (await word(bus, 2)).reason is Reason.TIMEOUT
        assert (bus.silences.line_ready_at() == bus.silences.unit_ready_at(2)) == holds_the_line
        if not holds_the_line:
            wire.choose = lambda _: lambda x: x.send(x.poisoned(unit=-1) + x.reply)
            assert await word(bus, 3) == 2303


def transaction(size=4):
    return LenientTransaction(Habits(), 1, bytes([3, 0, 0, 0, size // 2]), size + 2, 77)


def test_a_crc_that_the_gateway_left_on_is_stepped_over_but_no_other_bytes():
    body = FRAMINGS["rtu"].wrap(1, b"\x03\x04abcd", 0)
    assert transaction().replies(b"\0M\0\0\0\x09" + body) == [b"\x03\x04abcd"]
    assert transaction().replies(b"\0M\0\0\0\x09" + body[:-1] + b"?") == []


@given(st.binary(min_size=6, max_size=6), st.sampled_from(list(QUIRKS.values())), st.integers(0, 14))
def test_a_reply_is_found_only_when_it_is_whole(data, quirk, cut):
    frame = quirk(FRAMINGS["tcp"].wrap(1, b"\x03\x06" + data, 77))
    assert transaction(6).replies(frame) == [b"\x03\x06" + data]
    assert transaction(6).replies(frame[:cut], is_final=True) == []
