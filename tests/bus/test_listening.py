"""Another master's traffic, on a real pseudo-terminal and real sockets."""

import asyncio
import os
import select
import socket
import tty
from contextlib import asynccontextmanager
from dataclasses import replace
from time import monotonic

import pytest

from exporter.bus import listening
from exporter.bus.bus import Bus
from exporter.bus.line import Line
from exporter.bus.listening import ListeningBus, TrafficState
from tests.support.polling import until
from tests.support.programs import free_port

PAIR = bytes.fromhex("010400480002f1dd 010404462a7521298c")
LISTEN = Line(host="127.0.0.1", framing="rtu", listen=True)


@asynccontextmanager
async def hearing(**settings):
    bus = ListeningBus(replace(LISTEN, **settings))
    task = asyncio.create_task(bus.run())
    try:
        yield bus
    finally:
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
    assert not bus.link.is_open


def test_a_bus_that_could_send_refuses_the_line():
    with pytest.raises(PermissionError, match="nothing is ever sent"):
        Bus(LISTEN)


async def test_an_adapter_is_heard_each_time_that_it_is_plugged_in_and_never_written_to(tmp_path):
    path = tmp_path / "ttyUSB0"
    async with hearing(serial=str(path)) as bus:
        for pairs in 1, 2:
            await until(lambda: "plug in the adapter" in str(bus.link.error))
            master, port = os.openpty()
            tty.setraw(port)
            path.symlink_to(os.ttyname(port))
            await until(lambda: bus.link.is_open and not bus.link.error)
            assert not hasattr(bus.link._transport, "write")
            os.write(master, PAIR)
            await until(lambda: bus.traffic.pairs == pairs)  # noqa: B023
            assert not select.select([master], [], [], 0)[0]
            path.unlink()
            os.close(master)
            os.close(port)
    assert [reply.data.hex() for reply in bus.heard.replies(1, monotonic())] == ["462a7521"]


async def test_a_reply_on_a_new_connection_does_not_answer_a_request_on_the_old_one():
    chunks, sent = [PAIR[:8], PAIR[8:], PAIR], []

    async def gateway(reader, writer):
        writer.write(chunks.pop(0) if chunks else b"")
        writer.write_eof()
        sent.append(await reader.read())
        writer.close()

    server = await asyncio.start_server(gateway, "127.0.0.1", 0)
    async with server, hearing(port=server.sockets[0].getsockname()[1]) as bus:
        await until(lambda: bus.traffic.replies == 2 and len(sent) >= 3)
    assert (bus.traffic.pairs, set(sent)) == (1, {b""})


async def test_a_quiet_connection_is_opened_anew_and_so_is_one_with_new_settings(monkeypatch):
    writers = []
    async with await asyncio.start_server(lambda _, writer: writers.append(writer), "127.0.0.1", 0) as server:
        async with hearing(port=server.sockets[0].getsockname()[1]) as bus:
            await until(lambda: writers)
            bus.change_to(replace(bus.line, baud=19200))
            await until(lambda: len(writers) == 2)
            monkeypatch.setattr(listening, "_REOPEN_WHEN_QUIET_FOR", 0.1)
            await until(lambda: len(writers) >= 3)
            assert not bus.link.error
            assert bus.traffic.state(monotonic()) is TrafficState.NO_BYTES
        for writer in writers:
            writer.close()


async def test_datagrams_are_taken_only_from_the_gateway(caplog):
    async with hearing(udp=True, port=free_port()) as bus:
        await until(lambda: bus.link.is_open)
        for host in "127.0.0.2", "127.0.0.1":
            with socket.socket(type=socket.SOCK_DGRAM) as sender:
                sender.bind((host, 0))
                sender.sendto(PAIR, ("127.0.0.1", bus.line.port))
        await until(lambda: bus.traffic.pairs)
    assert bus.traffic.bytes == len(PAIR)
    assert "ignores datagrams from 127.0.0.2" in caplog.text
