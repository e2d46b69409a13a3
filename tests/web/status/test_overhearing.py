"""The page of a bus that another master polls."""

import asyncio
import struct
from contextlib import asynccontextmanager, closing

import pytest
from aiohttp import web
from aiohttp.test_utils import TestClient, TestServer

from exporter.bus.framing import FRAMINGS
from exporter.web.status.pages import StatusPages
from tests.support.polling import meter, watching

PROFILE = """points:
  - {address: 0, metric: active_power_watts}
  - {address: 300, type: u32, metric: active_energy_imported_watthours_total}
"""


def request(address, count):
    return FRAMINGS["rtu"].wrap(1, struct.pack(">BHH", 3, address, count), 0)


def pair(address, *words):
    reply = struct.pack(f">BB{len(words)}H", 3, 2 * len(words), *words)
    return request(address, len(words)) + FRAMINGS["rtu"].wrap(1, reply, 0)


@asynccontextmanager
async def carrying(data):
    """A gateway whose line repeats these bytes."""

    async def repeat(_, writer):
        with closing(writer):
            while not writer.is_closing():
                writer.write(data)
                await asyncio.sleep(0.05)

    async with await asyncio.start_server(repeat, "127.0.0.1", 0) as server:
        yield f"127.0.0.1:{server.sockets[0].getsockname()[1]}"


@pytest.mark.parametrize(
    ("data", "state", "words"),
    [
        (b"", "down", "No bytes are heard"),
        (b"\xfe\xf8" * 20, "down", "Bytes are heard, but no frames"),
        (request(0, 1), "down", "Requests are heard, but no replies"),
        (pair(0, 700), "up", "Energy is not available"),
        (pair(0, 700) + pair(300, 0, 5), "up", "Energy is available"),
    ],
    ids=["silence", "noise", "requests", "power", "energy"],
)
async def test_the_page_says_what_the_line_carries(tmp_path, monkeypatch, data, state, words):
    monkeypatch.setattr("exporter.collector.listener.LISTEN_FOR", 0.3)
    (tmp_path / "small.yaml").write_text(PROFILE)
    async with carrying(data) as address:
        bus = {"name": "b", "tcp": address, "framing": "rtu", "listen": True, "meters": [meter(1, "small")]}
        async with watching(bus, profile_dirs=[str(tmp_path)]) as collector:
            StatusPages(collector).add_to(app := web.Application())
            async with TestClient(TestServer(app)) as client, asyncio.timeout(40):
                while words not in (page := await (await client.get("/")).text()):
                    await asyncio.sleep(0.05)
    assert page.count(f'class="state {state}"') >= 2
    assert "listening: " in page
    assert ("Heard: Active power" in page) == (state == "up")
