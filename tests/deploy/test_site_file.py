"""What the chart makes of the site file itself."""

import pytest

from tests.deploy.api_server import api_server
from tests.deploy.chart import CHART, VALUES, helm, render
from tests.deploy.kubelet import files_of, pod
from tests.support.programs import free_port

POLICY = VALUES["everything"]["networkPolicy"]
SERIAL = "buses: [{name: Küche, serial: /dev/ttyUSB0, meters: []}]\n"


def from_file(path, data, values=None, *flags):
    path.write_bytes(data)
    return render(values or {}, "--set-file", f"site={path}", *flags)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "windows-1252", "utf-16", "utf-16-be"])
def test_a_file_reaches_the_pod_byte_for_byte(tmp_path, encoding):
    data, path = f"profile_dirs: [profiles]\r\n{SERIAL}".encode(encoding), tmp_path / "site.yaml"
    manifests = from_file(path, data, {}, "--set-file", f"profiles.mine={path}")
    assert [files_of(each) for each in manifests.all("ConfigMap")] == [
        {"site.yaml": data},
        {"mine.yaml": data},
    ]
    assert "WARNING: the site file has a serial port" in manifests.text


def test_a_name_in_windows_1252_is_served_and_a_change_of_it_restarts_the_pod(tmp_path):
    meter = "{name: Küche, profile: frer, unit: 1}"
    text = f"buses: [{{name: b, tcp: '127.0.0.1:{free_port()}', meters: [{meter}]}}]"
    old, new = (
        from_file(tmp_path / "f", each.encode("windows-1252")) for each in (text, text.replace("ü", "ö"))
    )
    assert old.template != new.template
    assert old.validate("1.36") == ["INFO"] * 3
    with pod(old, tmp_path) as exporter:
        exporter.page_where(lambda page: page.find("meter_up", meter="Küche"))


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        ({"site": SERIAL}, "set serial.resources or serial.hostPaths"),
        ({"site": {"buses": [{"Serial": "/dev/ttyS0"}]}}, "set serial.resources or serial.hostPaths"),
        (VALUES["host-path"] | {"site": SERIAL}, "set serial.resources or serial.hostPaths"),
        ({"site": "buses: [{tcp: gateway}]", "networkPolicy": POLICY}, "TCP port 502"),
        (VALUES["host-path"], None),
        ({"site": SERIAL, "serial": VALUES["device-plugin"]["serial"]}, None),
        (
            {"site": "buses: [{tcp: '[::1]:1502', meters: [{serial_number: 1}]}]", "networkPolicy": POLICY},
            None,
        ),
        ({"site": "buses: [1, [2]]"}, None),
        ({"site": "]["}, None),
    ],
)
def test_a_bus_that_the_pod_cannot_reach_is_pointed_out(values, warning):
    text = render(values).text
    assert warning in text if warning else "WARNING" not in text


def test_an_install_says_so_too_of_an_existing_config_map():
    with api_server({"site": {"site.yaml": SERIAL}}) as flags:
        result = helm(
            "install", "leeds", CHART, "--namespace", "energy", *flags, values={"siteConfigMap": "site"}
        )
    assert "WARNING: the site file has a serial port" in result.stdout.partition("NOTES:")[2], result.stderr


def test_the_network_policy_opens_the_ports_of_udp_buses():
    buses = [
        {"udp": "192.0.2.1"},
        {"udp": "2001:db8::1"},
        {"udp": "gw:8899"},
        {"udp": "gw:4001", "listen": True},
    ]
    given = POLICY | {"gatewayPorts": [], "gatewayUdpPorts": [502, 1502]}
    manifests = render({"site": {"buses": buses}, "networkPolicy": given})
    policy = manifests.one("NetworkPolicy")["spec"]
    polled = [{"protocol": "UDP", "port": port} for port in (502, 8899, 1502)]
    assert policy["egress"][1:] == [{"to": POLICY["gateways"], "ports": polled}]
    assert policy["ingress"][1:] == [
        {"from": POLICY["gateways"], "ports": [{"protocol": "UDP", "port": 4001}]}
    ]
    assert set(manifests.validate("1.36")) == {"INFO"}
