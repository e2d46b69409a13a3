import asyncio
import itertools
import socket

import pytest

from exporter.bus.bus import Bus
from exporter.bus.errors import BusError
from exporter.bus.line import Line
from exporter.simulator.faults import HARMLESS, every_fault
from tests.bus.asking import bus_on, word
from tests.support.polling import TIMEOUT, RecordedWire, twin
from tests.support.programs import free_port


async def _survives(via, name, fault):
    wire, requests = RecordedWire({1: twin()}, via), itertools.count()
    wire.choose = lambda _: fault if next(requests) == 2 else None
    is_harmless, got = name in HARMLESS or name == "repeated", []
    async with bus_on(wire, udp=True, timeout=5 if is_harmless else TIMEOUT) as bus:
        for address, truth in [(0, 2300), (100, 50)] * 4:
            got.append(await word(bus, 1, address))
            assert got[-1] == truth or (isinstance(got[-1], BusError) and not is_harmless), name
    assert 50 in got[3:], name


@pytest.mark.parametrize(("via", "framing"), [("tcp", "tcp"), ("rtu-gateway", "rtu")])
async def test_lost_repeated_and_overtaken_datagrams_give_no_wrong_value(via, framing):
    await asyncio.gather(*(_survives(via, *each) for each in every_fault(framing, udp=True).items()))


async def test_a_strangers_datagram_is_not_heard():
    wire = RecordedWire({1: twin()})
    async with bus_on(wire, udp=True, timeout=5) as bus:

        def stranger_first(exchange):
            with socket.socket(type=socket.SOCK_DGRAM) as stranger:
                stranger.sendto(exchange.poisoned(), bus.link._transport.get_extra_info("sockname"))
            exchange.send(exchange.reply)

        wire.choose = lambda _: stranger_first
        assert await word(bus) == 2300


async def test_a_closed_port_says_so_and_is_found_once_it_opens():
    bus = Bus(Line(host="127.0.0.1", port=free_port(), udp=True, timeout=5))
    assert "nothing takes UDP at that port" in str(await word(bus))
    async with RecordedWire({1: twin()}).on_udp(bus.line.port):
        assert await word(bus) == 2300
    assert not bus.link.error
    bus.close()


def test_tcp_and_udp_to_one_port_are_two_lines():
    assert Line(host="::1", udp=True).endpoint == "udp://[::1]:502" != Line(host="::1").endpoint
