import gzip
import socket
from dataclasses import replace

import pytest
from prometheus_client.openmetrics import parser as openmetrics

from tests.support.exporter import Page, run, running
from tests.support.programs import free_port, wait_for
from tests.web.clients import exchange, fetch, guarded, write_site

OPENMETRICS = "application/openmetrics-text;version=1.0.0,text/plain;version=0.0.4;q=0.5"


@pytest.fixture(scope="module")
def demo():
    """Its next poll is far off, so that every scrape shows the same readings."""
    with running("demo", "--interval", "24h") as exporter:
        exporter.page_where(lambda page: len(page.find("meter_up")) == 6)
        yield exporter


def readings(samples):
    return sorted((s.name, sorted(s.labels.items()), s.value) for s in samples if "meter" in s.labels)


def test_text_openmetrics_and_gzip_hold_the_same_readings(demo):
    def pages_agree():
        text, packed = fetch(demo), fetch(demo, headers={"Accept-Encoding": "gzip"})
        other = fetch(demo, headers={"Accept": OPENMETRICS})
        assert text.headers["Content-Type"].startswith("text/plain; version=0.0.4")
        assert other.headers["Content-Type"].startswith("application/openmetrics-text; version=1.0.0")
        assert (text.headers["Content-Encoding"], packed.headers["Content-Encoding"]) == (None, "gzip")
        families = list(openmetrics.text_string_to_metric_families(other.body.decode()))
        expected = readings(Page(text.body.decode()).samples)
        return (
            len(expected) > 500
            and ("meter_active_energy_imported_watthours", "counter") in {(f.name, f.type) for f in families}
            and readings(sample for family in families for sample in family.samples) == expected
            and readings(Page(gzip.decompress(packed.body).decode()).samples) == expected
        )

    assert wait_for(pages_agree)


@pytest.mark.parametrize("accept", ["*/*", "application/openmetrics-text;version=x", ";;=,", "text/html"])
def test_an_odd_accept_header_still_gets_a_page(demo, accept):
    response = fetch(demo, headers={"Accept": accept})
    assert response.status == 200
    assert b"\nmeter_up{" in response.body


@pytest.mark.parametrize("path", ["/metrics", "/", "/-/healthy"])
def test_head_has_a_length_and_no_body(demo, path):
    head, _, body = exchange(demo, f"HEAD {path} HTTP/1.0\r\n\r\n".encode()).partition(b"\r\n\r\n")
    assert head.startswith(b"HTTP/1.0 200")
    assert b"Content-Length: " in head
    assert body == b""


def test_health_does_not_depend_on_a_meter(tmp_path):
    with guarded(tmp_path) as exporter:
        exporter.page_where(lambda page: page.value("meter_up") == 0)
        assert [exporter.get(path) for path in ("/-/healthy", "/-/ready")] == ["OK\n", "OK\n"]
        assert fetch(exporter, "/none").status == 404
        assert fetch(exporter, "/metrics", method="POST").status == 405


def test_modbus_says_where_things_moved(demo):
    response = fetch(demo, "/modbus?target=127.0.0.1:1&module=m&sub_target=1")
    assert (response.status, b"/metrics" in response.body) == (410, True)


def test_only_a_version_that_is_written_is_named(demo):
    headers = {"Accept": "application/openmetrics-text;version=2.0.0", "Accept-Encoding": "gzip;q=0"}
    response = fetch(demo, headers=headers)
    assert response.headers["Content-Type"] == "text/plain; version=0.0.4; charset=utf-8"
    assert b"\nmeter_up{" in response.body
    assert not response.body.endswith(b"# EOF\n")


def test_every_listen_address_answers(tmp_path):
    other = f"127.0.0.1:{free_port()}"
    with running("serve", write_site(tmp_path), *["--web.listen-address", other] * 2) as exporter:
        assert exporter.get("/-/ready") == replace(exporter, address=other).get("/-/ready") == "OK\n"
        assert exporter.log().count("listening on") == 2


def test_no_request_makes_the_exporter_dial(demo):
    with socket.create_server(("127.0.0.1", 0)) as decoy:
        target = f"127.0.0.1:{decoy.getsockname()[1]}"
        query = f"target={target}&module=frer&sub_target=1&meter={target}&bus={target}"
        paths = "/", "/meter", "/metrics", "/modbus", "/probe"
        lines = [f"GET {path}?{query}" for path in paths]
        lines += [f"POST /-/reload?{query}", f"GET http://{target}/metrics", f"CONNECT {target}"]
        for line in lines:
            request = f"{line} HTTP/1.1\r\nHost: {target}\r\nConnection: close\r\n\r\n"
            assert exchange(demo, request.encode()).startswith(b"HTTP/1.1 ")
        decoy.setblocking(False)
        with pytest.raises(BlockingIOError):
            decoy.accept()


@pytest.mark.parametrize(
    ("address", "cure"),
    [
        ("127.0.0.1:{busy}", "Address already in use; stop what uses it, or choose another port"),
        ("10502", "write one like :10502"),
        ("127.0.0.1:70000", "write one like :10502"),
        ("http://127.0.0.1:10502", "write one like :10502"),
    ],
)
def test_an_address_that_cannot_be_used_names_the_cure(tmp_path, address, cure):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        address = address.format(busy=busy.getsockname()[1])
        result = run("serve", "--config.file", write_site(tmp_path), "--web.listen-address", address)
    assert result.returncode == 2
    [line] = result.stderr.splitlines()
    assert cure in line
    assert "--web.listen-address" in line
