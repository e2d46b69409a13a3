import socket

import pytest

from exporter.web.listener import bind, distinct


@pytest.mark.parametrize("address", [":0", "[::]:0"])
def test_every_interface_includes_ipv4(address):
    if address == "[::]:0" and not socket.has_dualstack_ipv6():
        pytest.skip("this host has no IPv6")
    with bind(address, "--flag") as port, socket.create_connection(("127.0.0.1", port.getsockname()[1])):
        peer, (host, *_) = port.accept()
        peer.close()
    assert host.endswith("127.0.0.1")


def test_an_address_that_another_covers_is_not_bound_again():
    assert distinct(["0.0.0.0:1", "[::]:1", "0.0.0.0:2", "[::]:1"]) == ["[::]:1", "0.0.0.0:2"]
