"""The scrape config of docs/deploy.md and examples/agent.yml, on real Prometheus."""

import base64
import json
import re
import subprocess
from urllib.request import Request

import yaml

from tests.support.exporter import DIRECT, run, running
from tests.support.programs import ROOT, free_port, need, started, wait_for
from tests.support.prometheus import serving
from tests.web.clients import hashed, write_config


def test_the_documented_config_scrapes_and_loads_the_written_rules(tmp_path):
    blocks = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/deploy.md").read_text(), re.DOTALL)
    [config] = [yaml.safe_load(block) for block in blocks if "scrape_configs" in block]
    assert run("dashboards", "--output", "monitoring", cwd=tmp_path).returncode == 0
    with running("demo") as exporter:
        config["scrape_configs"][0] |= {
            "scrape_interval": "1s",
            "static_configs": [{"targets": [exporter.address]}],
        }
        with serving(tmp_path, config) as server:
            wait_for(lambda: server.value('meter_up{job="meters",meter="incomer"}') == 1)
            assert server.api("rules")["groups"]


def test_an_agent_pushes_to_a_server_that_asks_for_a_password(tmp_path):
    config = yaml.safe_load((ROOT / "examples/agent.yml").read_text())
    (tmp_path / "password.txt").write_text("secret\n")
    web = write_config(tmp_path, basic_auth_users={"leeds": hashed("secret")})

    def ask(server, query="vector(1)"):
        login = {"Authorization": f"Basic {base64.b64encode(b'leeds:secret').decode()}"}
        request = Request(f"{server.url}/api/v1/query", f"query={query}".encode(), login)
        with DIRECT.open(request, timeout=20) as response:
            return json.load(response)["data"]["result"]

    receiver = "--web.enable-remote-write-receiver", f"--web.config.file={web}"
    with running("demo") as exporter, serving(tmp_path, None, *receiver, ready=ask) as central:
        config["global"]["scrape_interval"] = "1s"
        config["scrape_configs"][0]["static_configs"] = [{"targets": [exporter.address]}]
        [push] = config["remote_write"]
        push["url"] = push["url"].replace("https://prometheus.example.com", central.url)
        (tmp_path / "agent.yml").write_text(yaml.safe_dump(config))
        is_old = "version 2." in subprocess.getoutput(f"{need('prometheus')} --version")
        command = [need("prometheus"), "--enable-feature=agent" if is_old else "--agent"]
        command += [
            "--config.file=agent.yml",
            "--storage.agent.path=wal",
            f"--web.listen-address=127.0.0.1:{free_port()}",
        ]
        with (tmp_path / "agent.log").open("w") as log, started(command, cwd=tmp_path, stderr=log):
            query = 'meter_active_energy_imported_watthours_total{job="meters",site="leeds",meter="incomer"}'
            wait_for(lambda: ask(central, query), explain=(tmp_path / "agent.log").read_text)
    assert "Agent" in (tmp_path / "agent.log").read_text()
