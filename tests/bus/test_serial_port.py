import asyncio
import errno
import os
import resource
import termios
from dataclasses import replace

import pytest

from exporter.bus import link
from exporter.bus.bus import Bus
from exporter.bus.errors import LINK_REASONS
from exporter.bus.line import Line
from tests.bus.asking import word
from tests.bus.test_link import descriptors
from tests.support.polling import RecordedWire, twin


@pytest.fixture
async def line():
    async with RecordedWire({1: twin()}, "rtu-serial").on_pty() as terminal:
        yield Line(serial=terminal, framing="rtu", timeout=5)


async def is_readable(line):
    bus = Bus(line)
    try:
        return await word(bus) == 2300
    finally:
        bus.close()


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"parity": "E"}, "does not take 9600 8E1"),
        ({"data_bits": 7}, "7N1"),
        ({"rs485": True}, "remove `rs485`"),
    ],
)
async def test_settings_that_the_port_refuses_are_named_and_leave_it_free(line, settings, said):
    before, bus = descriptors(), Bus(replace(line, **settings))
    for _ in range(2):
        assert said in str(await word(bus))
        assert bus.link.is_unfit
    assert descriptors() == before
    assert await is_readable(line)


async def test_an_unplug_during_the_open_is_a_fault_of_the_link(line, monkeypatch):
    def unplugged(*_):
        raise termios.error(errno.EIO, "Input/output error")

    with monkeypatch.context() as patch:
        patch.setattr(termios, "tcflush", unplugged)
        assert "Input/output error" in str(await word(Bus(line)))
    assert await is_readable(line)


async def test_an_unplug_just_after_the_open_is_one_too():
    ours, theirs = os.openpty()
    bus = Bus(Line(serial=os.ttyname(theirs), framing="rtu", timeout=5, connect_delay=0.05))
    os.close(theirs)
    asyncio.get_running_loop().call_soon(os.close, ours)
    assert (await word(bus)).reason in LINK_REASONS
    assert not bus.link.is_open


async def test_a_descriptor_above_1023_is_read(line):
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(limits[0], 2048), limits[1]))
    held = [os.open(os.devnull, os.O_RDONLY) for _ in range(1024)]
    try:
        assert await is_readable(line)
    finally:
        for descriptor in held:
            os.close(descriptor)
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)


async def test_a_reply_is_noticed_even_if_the_clock_has_not_moved(line, monkeypatch):
    now = link.monotonic()
    monkeypatch.setattr(link, "monotonic", lambda: now)
    bus = Bus(line)
    async with asyncio.timeout(20):
        assert [await word(bus), await word(bus, 1, 100)] == [2300, 50]
    bus.close()


def test_the_silence_between_frames_counts_at_least_11_bits_a_character():
    plain = Line(serial="port", framing="rtu")
    assert plain.least_gap == pytest.approx(3.5 * 11 / 9600)
    assert replace(plain, parity="E", stop_bits=2).least_gap == pytest.approx(3.5 * 12 / 9600)
