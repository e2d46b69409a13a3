"""One simulated meter of each built-in profile, on the dashboards."""

import subprocess
import time

from exporter.profiles.catalogue import Catalogue
from tests.dashboards.grafana import View
from tests.support.exporter import COMMAND, running
from tests.support.programs import started, wait_for
from tests.support.prometheus import scraping

NAMES = set(Catalogue().files)
METERS_WITH_ENERGY = "count(count by (meter) ({__name__=~'meter_active_energy_.+'}))"


def test_each_has_its_power_and_energy_shown(tmp_path):
    path, command = tmp_path / "site.yaml", [*COMMAND, "simulate", *(f"--profile={name}" for name in NAMES)]
    with path.open("w") as file, started(command, stdout=file, stderr=subprocess.PIPE) as simulator:
        simulator.stderr.readline()
        with (
            running("serve", "--config.file", path) as exporter,
            scraping(tmp_path, exporter.address) as server,
        ):
            wait_for(lambda: server.value(METERS_WITH_ENERGY) == len(NAMES), seconds=120)
            start = int(time.time()) + 1
            wait_for(lambda: server.value("max(timestamp(up))") > start + 2)
            site = View(server.url, "site-energy", start, start + 2, shortest_step=1)
            assert site.table("Energy by load", "meter").keys() | site.table("Grid,", "meter").keys() == NAMES
            billed = View(server.url, "billing", start, start + 2).table("Meters and", "meter")
            assert {name for name, row in billed.items() if row.keys() & {"Imported", "Exported"}} == NAMES
            for name in NAMES:
                detail = View(server.url, "meter-detail", start, start + 2, {"show": name}, shortest_step=1)
                watts = detail.latest("Active power", "circuit").values()
                assert watts and all(watts), name
                assert detail.results("Voltage") or detail.results("Line voltage"), name
                assert detail.results("Current") or detail.results("Current", query=2), name
