from pathlib import PurePosixPath

import yaml

from tests.deploy.prometheus import prometheus_on
from tests.support.exporter import running
from tests.support.programs import ROOT, wait_for

FOLDER = ROOT / "examples/compose"
SERVICES = yaml.safe_load((FOLDER / "compose.yaml").read_text())["services"]


def on_host(service, path):
    """The repository's file that a service sees at `path`."""
    mounts = [volume.split(":")[:2] for volume in SERVICES[service]["volumes"]]
    [found] = [
        (FOLDER / source / PurePosixPath(path).relative_to(target)).resolve(strict=True)
        for source, target in mounts
        if PurePosixPath(path).is_relative_to(target)
    ]
    return found


def provisioned(kind):
    [file] = on_host("grafana", f"/etc/grafana/provisioning/{kind}").glob("*.yaml")
    return yaml.safe_load(file.read_text())


def prometheus_config():
    return yaml.safe_load(on_host("prometheus", "/etc/prometheus/prometheus.yml").read_text())


def test_prometheus_scrapes_the_demo_and_loads_the_alerts(tmp_path):
    config, command = prometheus_config(), SERVICES["exporter"]["command"]
    config["rule_files"] = [
        str(on_host("prometheus", f"/etc/prometheus/{each}")) for each in config["rule_files"]
    ]
    [job] = config["scrape_configs"]
    [target] = job["static_configs"][0]["targets"]
    *command, address = command
    assert address == f"--web.listen-address={target.removeprefix('exporter')}"
    with running(*command) as exporter:
        job["static_configs"] = [{"targets": [exporter.address]}]
        (tmp_path / "prometheus.yml").write_text(yaml.safe_dump(config))
        with prometheus_on(tmp_path / "prometheus.yml") as server:
            wait_for(lambda: server.value("min(meter_up)") == 1)
            groups = server.api("rules")["groups"]
    assert "MeterDown" in [rule["name"] for group in groups for rule in group["rules"]]


def test_grafana_is_given_prometheus_and_the_dashboards():
    [source] = provisioned("datasources")["datasources"]
    assert source["url"] == f"http://prometheus:{SERVICES['prometheus']['ports'][0].split(':')[-1]}"
    assert source["jsonData"]["timeInterval"] == prometheus_config()["global"]["scrape_interval"]
    [provider] = provisioned("dashboards")["providers"]
    # Grafana takes every JSON file below the folder for a dashboard.
    found = set(on_host("grafana", provider["options"]["path"]).rglob("*.json"))
    assert found == set(ROOT.resolve().glob("dashboards/*.json"))
    home = SERVICES["grafana"]["environment"]["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"]
    assert on_host("grafana", home) in found


def test_ports_are_published_on_loopback_only():
    assert {port.split(":")[0] for service in SERVICES.values() for port in service["ports"]} == {"127.0.0.1"}
