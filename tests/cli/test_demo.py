import os
import shutil
import subprocess
import sys
import time

import pytest
from prometheus_client.openmetrics.parser import text_string_to_metric_families as parse_openmetrics

from exporter.simulator.building import building, on_one_line
from tests.support.exporter import running
from tests.support.programs import ROOT, need, wait_for
from tests.support.prometheus import scraping

ENERGY = "meter_active_energy_imported_watthours_total"


def all_are_up(page):
    return [sample.value for sample in page.find("meter_up")] == [1] * 6


def test_prometheus_gets_the_right_answer_for_each_family(tmp_path):
    with running("demo", "--interval", "500ms") as demo, scraping(tmp_path, demo.address) as prometheus:
        for device in on_one_line(building())["building"]:
            circuits = [
                each for label, each in device.circuits.items() if label or not device.profile.submeters
            ]
            of_meter = f'{{meter="{device.name}"}}'
            is_export = device.name == "solar"
            total = ENERGY.replace("imported", "exported") if is_export else ENERGY
            count = f"count({total}{of_meter}) == {len(circuits)}"
            wait_for(lambda count=count: prometheus.value(count), explain=demo.log)
            now = time.time()
            power = sum(circuit.power(now).real for circuit in circuits)
            energy = sum(circuit.energy(now, is_export=is_export) for circuit in circuits)
            assert prometheus.value(f"sum(meter_active_power_watts{of_meter})") == pytest.approx(
                power, rel=0.03, abs=1000
            )
            assert prometheus.value(f"sum({total}{of_meter})") == pytest.approx(energy, abs=2000)

        page = demo.page_where(lambda page: page.find("meter_phase_current_harmonic_ratio"))
        checked = subprocess.run(
            [need("promtool"), "check", "metrics"], input=page.text, text=True, capture_output=True
        )
        assert (checked.returncode, checked.stderr) == (0, "")
        with demo.request(
            "/metrics", headers={"Accept": "application/openmetrics-text; version=1.0.0"}
        ) as reply:
            families = {family.name: family for family in parse_openmetrics(reply.read().decode())}
        assert families[ENERGY.removesuffix("_total")].type == "counter"
        assert f"http://{demo.address}/" in demo.log()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs_when_installed_outside_the_checkout(tmp_path, source):
    project, target = tmp_path / "project", tmp_path / "installed"
    shutil.copytree(ROOT / "exporter", project / "exporter", ignore=shutil.ignore_patterns("__pycache__"))
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, project)

    def run(*command):
        return subprocess.run(command, cwd=project, check=True, capture_output=True, text=True).stdout

    if source == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation")
        (package,) = (project / "dist").glob("*.whl")
    else:
        identity = (
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.invalid",
            "-c",
            "commit.gpgsign=false",
        )
        for step in ["init"], ["add", "."], [*identity, "commit", "-m", "Test"]:
            run(need("git"), *step)
        package = f"git+{project.as_uri()}"
    offline = "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"
    run(sys.executable, "-m", "pip", "install", *offline, "--target", target, package)

    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    where = subprocess.check_output(
        [sys.executable, "-c", "import exporter; print(exporter.__file__)"], **options
    )
    assert where.decode().startswith(str(target))
    with running("demo", command=[target / "bin/meter-exporter"], **options) as demo:
        demo.page_where(all_are_up)
        assert "incomer" in demo.get("/")
