import socket
import threading

import pytest

from exporter.bus import names
from tests.bus.asking import bus_on, word
from tests.support.polling import RecordedWire, twin, until


@pytest.fixture
def name_server(monkeypatch):
    class NameServer:
        addresses, is_quick = ("127.0.0.1",), threading.Event()

    def getaddrinfo(host, port, **_):
        NameServer.is_quick.wait(30)
        if not NameServer.addresses:
            raise socket.gaierror(socket.EAI_NONAME, "unknown")
        return [(socket.AF_INET, socket.SOCK_STREAM, 6, "", (each, 0)) for each in NameServer.addresses]

    monkeypatch.setattr(socket, "getaddrinfo", getaddrinfo)
    monkeypatch.setattr(names, "_last_good", {})
    NameServer.is_quick.set()
    yield NameServer
    NameServer.is_quick.set()


async def test_the_last_good_address_serves_while_look_ups_fail_or_hang(name_server, caplog):
    async with bus_on(RecordedWire({1: twin()}), host="gateway.test", timeout=5) as bus:
        for spoil in lambda: None, lambda: setattr(name_server, "addresses", ()), name_server.is_quick.clear:
            spoil()
            assert await word(bus) == 2300
            bus.close()
    assert caplog.text.count("using its last address, 127.0.0.1") == 1


async def test_a_first_look_up_may_take_longer_than_a_connection(name_server, monkeypatch):
    monkeypatch.setattr("exporter.bus.connection._CONNECT_TIMEOUT", 0.5)
    name_server.is_quick.clear()
    threading.Timer(0.8, name_server.is_quick.set).start()
    async with bus_on(RecordedWire({1: twin()}), host="gateway.test", timeout=0.5) as bus:
        assert await word(bus) == 2300


async def test_a_name_that_is_unknown_then_wrong_then_moved_is_followed(name_server):
    async with bus_on(RecordedWire({1: twin()}), host="gateway.test", timeout=5) as bus:
        for name_server.addresses, said in (
            ((), "the name is not known"),
            (("127.0.0.2",), "refused"),
            (("127.0.0.2", "127.0.0.1"), "2300"),
        ):
            await until(lambda: names.monotonic() > bus.link.retry_at)
            assert said in str(await word(bus))
