import asyncio
import socket
import struct
from contextlib import asynccontextmanager, suppress

import pytest

from exporter.history import listener
from exporter.history.notices import Notices
from exporter.meters.multimon.notification import LAYOUT
from exporter.simulator.wire import Wire
from tests.support.images import page_of
from tests.support.logs import bus_of, device
from tests.support.polling import until, watching

COUNT, STRAYS = "exporter_notifications_total", "exporter_stray_messages_total"
ACKNOWLEDGEMENT = bytes.fromhex("1234 0000 0006 ff 10 03e8 0010")


def message(serial=(0x8821, 0x001B), unit=2, kind=3, head="1234 0000 0027 ff 10 03e8 0010 20"):
    """Section 2.11 of the guide. 0x001B8821 is the simulated meter's serial number, 1804321."""
    words = [*serial, 0x0500, 0x00F0, 0x0102, unit, 0xC000, 0x020A, kind, 77, 0x8580, 0x6774, 0, 0, 0, 0]
    return bytes.fromhex(head) + struct.pack(">16H", *words)


@asynccontextmanager
async def serving(**settings):
    """A collector that would poll only once an hour, and a way to connect to its listener."""
    meter, port, writers = device("emon-multimon", {}, **settings), socket.create_server(("127.0.0.1", 0)), []
    wire = Wire(meter.units)

    async def connect(data=b""):
        reader, writer = await asyncio.open_connection(*port.getsockname())
        writers.append(writer)
        writer.write(data)
        return reader

    async with (
        wire.on_tcp() as address,
        watching(bus_of(meter, wire, address), interval="1h", slow_interval="1h") as collector,
        listener.listening(port, Notices(collector, {"file-transfer": LAYOUT}), collector.board),
    ):
        await collector.reaches("up", 1)
        await collector.reaches(COUNT, 0, circuit="3", setpoint="16")
        yield collector, connect
    for writer in writers:
        writer.close()


async def until_closed(reader):
    with suppress(ConnectionError):
        return await reader.read()
    return b""


def counts(collector):
    found = page_of(collector).find(f"meter_{COUNT}")
    return {(sample.labels["circuit"], sample.labels["setpoint"]): sample.value for sample in found}


async def test_a_notification_is_acknowledged_counted_and_followed_by_a_poll():
    async with serving() as (collector, connect):
        await until(lambda: collector.value("active_energy_imported_watthours_total", circuit="1"))
        polls = collector.value("exporter_polls_total")
        reader = await connect(message() + message(unit=1, kind=0))
        assert await reader.readexactly(24) == 2 * ACKNOWLEDGEMENT
        assert {key for key, count in counts(collector).items() if count} == {("2", "3"), ("1", "generic")}
        # The second poll has to wait its turn, but is not forgotten.
        await collector.reaches("exporter_polls_total", polls + 2)


async def test_a_notification_may_count_from_the_other_port_s_base():
    async with serving(com1_address=1, com2_address=101) as (collector, connect):
        assert await (await connect(message(unit=103))).readexactly(12) == ACKNOWLEDGEMENT
        assert await until_closed(await connect(message(unit=104))) == b""
        assert {key for key, count in counts(collector).items() if count} == {("3", "3")}


async def test_a_flood_is_counted_but_starts_few_polls(monkeypatch):
    monkeypatch.setattr("exporter.history.notices._LEAST_REST", 3600)
    async with serving() as (collector, connect):
        poller, started = collector.pollers[0], []
        monkeypatch.setattr(poller, "poll_now", started.append)
        await (await connect(500 * message())).readexactly(500 * 12)
        assert (counts(collector)["2", "3"], started) == (500, poller.meters)


async def test_strays_are_not_acknowledged_and_add_no_series(caplog):
    strays = [
        message(serial=(0x001B, 0x8821)),
        message(unit=4),
        message(unit=0),
        message(kind=17),
        message(head="1234 0001 0027 ff 10 03e8 0010 20"),
        message(head="1234 0000 ffff ff 10 03e8 0010 20"),
        message(head="1234 0000 0027 ff 03 03e8 0010 20"),
        message(head="1234 0000 0009 ff 10 03e8 0001 02"),
        b"GET /metrics HTTP/1.1\r\n\r\n",
    ]
    async with serving() as (collector, connect):
        before = counts(collector)
        for stray in strays:
            assert await until_closed(await connect(stray)) == b""
        assert (counts(collector), len(before)) == (before, 3 * 17)
        assert collector.value(STRAYS) == len(strays)
    assert caplog.text.count("no notification of a known meter") == 1


async def test_idle_connections_make_way_for_a_meter(monkeypatch):
    monkeypatch.setattr(listener, "LONGEST_CONNECTION", 3600)
    async with serving() as (_, connect):
        idle = [await connect() for _ in range(listener.MAX_CONNECTIONS)]
        assert await (await connect(message())).readexactly(12) == ACKNOWLEDGEMENT
        assert await until_closed(idle[0]) == b""
        assert not idle[1].at_eof()


@pytest.mark.parametrize("sent", [b"", message()[:20]], ids=["nothing", "half"])
async def test_a_connection_ends_in_time(sent, monkeypatch):
    monkeypatch.setattr(listener, "LONGEST_CONNECTION", 0.1)
    async with serving() as (_, connect):
        assert await until_closed(await connect(sent)) == b""


async def test_a_meter_that_a_reload_removes_is_forgotten():
    async with serving() as (collector, connect):
        other = {"name": "other", "profile": "frer", "unit": 99}
        await collector.load(
            {"name": "b", "tcp": collector.pollers[0].config.line.endpoint, "meters": [other]}
        )
        await until(lambda: not counts(collector))
        assert await until_closed(await connect(message())) == b""
