import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support.exporter import running
from tests.support.programs import ROOT

STEPS = [
    line.split(maxsplit=1) for line in (ROOT / "Dockerfile").read_text().splitlines() if line[:1].isupper()
]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """How to run the program from a wheel of the files that the Dockerfile copies."""
    folder = tmp_path_factory.mktemp("image")
    source, target = folder / "src", folder / "installed"
    source.mkdir()
    sent = (ROOT / ".dockerignore").read_text().splitlines()
    for *names, to in (text.split() for step, text in STEPS if step == "COPY" and "--from" not in text):
        for name in names:
            assert f"!{name}" in sent
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / to)
    # By way of a source archive, which must hold everything too.
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", source], check=True)
    [wheel] = source.glob("dist/*.whl")
    offline = ["--no-index", "--no-deps", "--no-compile"]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", target, wheel], check=True)
    assert not (target / "dashboards").exists()
    [program] = json.loads(dict(STEPS)["ENTRYPOINT"])
    return [target / "bin" / program], {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(target)}}


def test_it_runs_the_demo(installed):
    command, options = installed
    with running("demo", command=command, **options) as exporter:
        exporter.page_where(lambda page: page.value("meter_up", meter="incomer") == 1)
        assert "incomer" in exporter.get("/")


def test_it_writes_the_dashboards_and_rules(installed, tmp_path):
    command, options = installed
    subprocess.run([*command, "dashboards", "--output", tmp_path], check=True, **options)

    def files(folder):
        paths = *folder.glob("*.json"), *folder.glob("rules/*")
        return {path.relative_to(folder): path.read_bytes() for path in paths}

    assert files(tmp_path) == files(ROOT / "dashboards") != {}


def test_its_default_command_reads_the_site_file_in_etc(installed):
    command, options = installed
    variables = dict(pair.split("=") for pair in dict(STEPS)["ENV"].split() if not pair.startswith("PATH="))
    line = [*command, *json.loads(dict(STEPS)["CMD"]), "--help"]
    said = subprocess.run(line, capture_output=True, text=True, **options).stdout
    assert variables == {"METER_EXPORTER_CONFIG_FILE": "/etc/meter-exporter/site.yaml"}
    assert "METER_EXPORTER_CONFIG_FILE" in said


def test_the_user_is_a_number_other_than_roots():
    assert all(int(number) > 0 for number in dict(STEPS)["USER"].split(":"))
