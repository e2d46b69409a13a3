import asyncio
import time

from exporter.bus.errors import BusError
from exporter.simulator.faults import HARMLESS
from tests.bus.asking import bus_on, word
from tests.support.polling import TIMEOUT, RecordedWire, twin


async def test_on_a_line_that_repeats_a_copy_and_then_the_late_true_reply_give_no_wrong_value():
    wire, exchanges = RecordedWire({1: twin()}, "rtu-gateway"), []

    def answer(exchange):
        exchanges.append(exchange)
        if len(exchanges) == 1:
            HARMLESS["twice"](exchange)
        elif len(exchanges) == 2:
            exchange.send(exchanges[0].reply)
        else:
            exchange.send(exchanges[1].poisoned())
            exchange.send_later(0.002, exchange.reply)

    wire.choose = lambda _: answer
    async with bus_on(wire, timeout=5) as bus:
        assert [await word(bus), await word(bus)] == [2300, 2300]
        assert isinstance(await word(bus, 1, 100), BusError)


async def test_a_line_that_never_repeated_is_not_listened_to_for_a_second_reply():
    async with bus_on(RecordedWire({1: twin()}, "rtu-gateway"), timeout=5) as bus:
        bus._sender.other_reply = lambda *_: asyncio.get_running_loop().create_future()
        async with asyncio.timeout(20):
            assert [await word(bus, 1, address) for address in (0, 0, 100, 100, 0)] == [
                2300,
                2300,
                50,
                50,
                2300,
            ]


async def test_a_late_reply_that_a_stall_left_unread_is_not_taken_for_the_next():
    wire, exchanges = RecordedWire({1: twin()}, "rtu-gateway"), []
    wire.choose = lambda _: exchanges.append
    async with bus_on(wire) as bus:
        assert isinstance(await word(bus), BusError)
        exchanges[0].send(exchanges[0].reply)
        time.sleep(3 * TIMEOUT)
        assert isinstance(await word(bus, 1, 100), BusError)
