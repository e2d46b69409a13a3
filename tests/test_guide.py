"""docs/guide.md, followed at 80 columns against the simulator and a real Prometheus."""

import os
import re
import shlex
import subprocess

import yaml

from tests.support import prometheus
from tests.support.exporter import COMMAND, run, running
from tests.support.programs import ROOT, started

GUIDE = (ROOT / "docs/guide.md").read_text()


def blocks(kind, port=""):
    texts = re.findall(rf"^```{kind}\n(.*?)^```", GUIDE, re.DOTALL | re.MULTILINE)
    return [text.replace("/dev/ttyUSB0", port) for text in texts]


def without_figures(text):
    return [re.sub(r"[-\d.,]*\d( [kM]?W\b)?", "", line).strip("─").split() for line in text.splitlines()]


def identities(text):
    meters = yaml.safe_load(text)["buses"][0]["meters"]
    return [(meter["unit"], meter["profile"], meter.get("serial_number")) for meter in meters]


def test_the_guide_leads_from_a_port_to_each_tenants_power(tmp_path):
    def follow(words, *more):
        assert words[0] == "meter-exporter"
        done = run(*words[1:], *more, cwd=tmp_path, env=os.environ | {"COLUMNS": "80"})
        assert done.returncode == 0, done.stdout + done.stderr
        assert max(map(len, (done.stdout + done.stderr).splitlines())) <= 80
        return done.stdout + done.stderr

    practice = re.search(r"`meter-exporter (simulate .*?)`", GUIDE)[1].split()
    with started([*COMMAND, *practice], stdout=subprocess.PIPE, text=True) as simulator:
        port = next(line.split()[-1] for line in simulator.stdout if "serial:" in line)
        # The first command installs the package, which needs the network.
        _, scan, check, read, read_one, serve, dashboards, store = map(shlex.split, blocks("sh", port=port))
        _, scanned, checked, readings = blocks("text")
        site, config = blocks("yaml", port=port)

        assert follow(scan, "--units", "1-3,20", "--timeout", "2s").split() == scanned.split()
        assert identities((tmp_path / "site.yaml").read_text()) == identities(site)
        (tmp_path / "site.yaml").write_text(site)
        assert without_figures(follow(check))[:1] == without_figures(checked)
        assert without_figures(follow(read)) == without_figures(readings)
        assert "Current" in follow(read_one)
        follow(dashboards)
        assert (tmp_path / re.search(r"upload `(.*?)`", GUIDE)[1]).is_file()

        with running(*serve[1:], cwd=tmp_path) as exporter:
            assert "chiller" in exporter.get("/")
            config = config.replace("127.0.0.1:10502", exporter.address).replace("15s", "1s")
            assert store[:2] == ["prometheus", "--config.file=prometheus.yml"]
            (query,) = blocks("promql")

            def has_every_tenant(server):
                return len(server.query(query)) == 3

            with prometheus.serving(tmp_path, yaml.safe_load(config), ready=has_every_tenant) as server:
                tenants = {each["metric"]["tenant"]: float(each["value"][1]) for each in server.query(query)}
                assert server.api("rules")["groups"]
                assert store[2].removeprefix("--").split("=")[0] in server.api("status/flags")
    assert tenants.keys() == {"bakery", "pharmacy", "grocer"}
    assert min(tenants.values()) > 0
