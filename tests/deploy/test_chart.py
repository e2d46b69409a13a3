import base64
import gzip
import json
import tarfile

import pytest
import yaml

from exporter import __version__
from tests.deploy.chart import CHART, VALUES, helm, render, selects
from tests.support.programs import ROOT

DEMO, EVERYTHING, HOST_PATH = VALUES["demo"], VALUES["everything"], VALUES["host-path"]
SITE = {"site": EVERYTHING["site"]}
OPERATOR_KINDS = ("ServiceMonitor", "PrometheusRule")


@pytest.mark.parametrize("name", sorted(VALUES))
def test_helm_lints_it_and_kubernetes_accepts_it(name):
    lint = helm("lint", "--strict", CHART, values=VALUES[name])
    assert lint.returncode == 0, lint.stdout
    manifests = render(VALUES[name])
    expected = ["WARN" if each["kind"] in OPERATOR_KINDS else "INFO" for each in manifests.objects]
    for version in "1.28", "1.36":
        assert manifests.validate(version) == expected


@pytest.mark.parametrize("name", sorted(VALUES))
def test_the_pod_is_confined_and_only_a_host_path_is_privileged(name):
    manifests = render(VALUES[name])
    assert manifests.pod["automountServiceAccountToken"] is False
    assert manifests.pod["securityContext"]["runAsNonRoot"] is True
    assert manifests.container["securityContext"] == {
        "readOnlyRootFilesystem": True,
        "capabilities": {"drop": ["ALL"]},
        "privileged": name == "host-path",
        "allowPrivilegeEscalation": name == "host-path",
    }


def test_a_host_path_is_mounted_with_its_group_on_its_node():
    manifests, [path] = render(HOST_PATH), HOST_PATH["serial"]["hostPaths"]
    [mount] = [each for each in manifests.container["volumeMounts"] if each["mountPath"] == path]
    assert {"name": mount["name"], "hostPath": {"path": path, "type": "CharDevice"}} in manifests.pod[
        "volumes"
    ]
    assert manifests.pod["securityContext"]["supplementalGroups"] == [18]
    assert manifests.pod["nodeSelector"] == HOST_PATH["nodeSelector"]


def test_a_device_plugins_port_joins_the_limits_and_the_platform_may_choose_the_user():
    manifests = render(VALUES["device-plugin"])
    assert manifests.container["resources"]["limits"] == {"memory": "256Mi", "example.com/rs485": 1}
    assert manifests.pod["securityContext"]["supplementalGroups"] == [20]
    assert "runAsUser" not in manifests.pod["securityContext"]


def test_every_selector_finds_the_pods_of_its_release_only():
    ours, theirs = render(EVERYTHING), render(EVERYTHING, release="york")
    for selector in (
        ours.one("StatefulSet")["spec"]["selector"],
        ours.one("NetworkPolicy")["spec"]["podSelector"],
        {"matchLabels": ours.one("Service")["spec"]["selector"]},
    ):
        assert selects(selector, ours.template["metadata"]["labels"])
        assert not selects(selector, theirs.template["metadata"]["labels"])
    monitor = ours.one("ServiceMonitor")["spec"]["selector"]
    assert selects(monitor, ours.one("Service")["metadata"]["labels"])
    assert not selects(monitor, theirs.one("Service")["metadata"]["labels"])


def test_the_network_policy_opens_only_scrapes_names_and_gateways():
    given = EVERYTHING["networkPolicy"]
    policy = render(EVERYTHING).one("NetworkPolicy")["spec"]
    assert policy["ingress"] == [{"from": given["scrapers"], "ports": [{"protocol": "TCP", "port": 9502}]}]
    opened = [(rule.get("to"), {each["port"] for each in rule["ports"]}) for rule in policy["egress"]]
    assert opened == [(None, {53}), (given["gateways"], {1502, 2502})]
    serial_only = render(HOST_PATH | {"networkPolicy": given | {"gatewayPorts": []}})
    assert serial_only.one("NetworkPolicy")["spec"]["egress"] == policy["egress"][:1]


def test_long_release_names_stay_apart_and_short_enough_for_a_statefulset():
    names = {
        render(EVERYTHING, release="a" * 52 + end).one("StatefulSet")["metadata"]["name"] for end in "xy"
    }
    assert [len(name) for name in names] == [52, 52]


def test_the_package_carries_the_repositorys_own_dashboards_and_rules(tmp_path):
    assert (CHART / "dashboards").resolve() == (ROOT / "dashboards").resolve()
    assert helm("package", CHART, "--destination", tmp_path).returncode == 0
    package = tmp_path / f"meter-exporter-{__version__}.tgz"
    with tarfile.open(package) as archive:
        assert not [name for name in archive.getnames() if name.endswith((".py", ".pyc"))]

    manifests = render(EVERYTHING, chart=package)
    boards = [
        each for each in manifests.all("ConfigMap") if "grafana_dashboard" in each["metadata"]["labels"]
    ]
    assert len(boards) == 5
    annotations = {"grafana_folder": "Meters", "argocd.argoproj.io/sync-options": "ServerSideApply=true"}
    assert all(board["metadata"]["annotations"] == annotations for board in boards)
    assert {key: text for board in boards for key, text in board["data"].items()} == {
        f"meter-exporter-{path.name}": path.read_text() for path in ROOT.glob("dashboards/*.json")
    }
    for path in ROOT.glob("dashboards/rules/*"):
        assert yaml.safe_load(path.read_text()) in [each["spec"] for each in manifests.all("PrometheusRule")]


def test_the_dashboards_fit_their_config_maps_and_helms_record_of_the_release():
    files = [path.read_bytes() for path in ROOT.glob("dashboards/*.json")]
    # Helm keeps the chart's files and the manifests in one Secret, as packed JSON in base64.
    record = json.dumps([render(EVERYTHING).text, *(base64.b64encode(data).decode() for data in files)])
    assert max(*map(len, files), len(base64.b64encode(gzip.compress(record.encode())))) < 0.9 * 2**20


def test_the_default_image_is_this_version():
    assert render(DEMO).container["image"] == f"meter-exporter:{__version__}"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({}, "exactly one of site"),
        (SITE | DEMO, "exactly one of site"),
        (SITE | {"siteConfigMap": "mine"}, "exactly one of site"),
        (DEMO | {"shards": 2}, "the demo takes no shards"),
        (EVERYTHING | {"profilesConfigMap": "mine"}, "not both"),
        (HOST_PATH | {"profilesConfigMap": "mine"}, "profile_dirs"),
        (HOST_PATH | {"shards": 2}, "one release for each node"),
        (VALUES["device-plugin"] | {"shards": 2}, "one release for each node"),
        (HOST_PATH | {"serial": {"hostPaths": ["/dev/ttyUSB0"]}}, "serial.privileged=true"),
        (HOST_PATH | {"nodeSelector": {}}, "pin the pod"),
        (SITE | {"serial": {"privileged": True}}, "turn it off"),
        (SITE | {"webConfig": {"certificateSecret": "mine"}}, "without webConfig.secret"),
        (SITE | {"networkPolicy": {"enabled": True}}, "networkPolicy.scrapers"),
        ({"site": "buses: [{name: K\ufffdche}]"}, "save it as UTF-8"),
        (SITE | {"replicas": 2}, "'replicas' not allowed"),
        (SITE | {"shards": 0}, "/shards"),
        (SITE | {"port": 80}, "/port"),
        (SITE | {"extraArgs": ["--shard=0/1"]}, "/extraArgs"),
        (SITE | {"podSecurityContext": {"runAsUser": 0}}, "/runAsUser"),
        (SITE | {"profiles": {"pm1.yaml": "title: PM1"}}, "pm1.yaml"),
    ],
)
def test_wrong_values_are_refused(values, message):
    result = helm("template", CHART, values=values)
    assert result.returncode != 0
    assert message in result.stderr
