import subprocess

import pytest

from tests.support.exporter import COMMAND, run, running
from tests.support.programs import started


@pytest.mark.parametrize("flags", [[], ["--pty", "--framing", "ascii"]], ids=["tcp", "pty"])
def test_serve_reads_the_site_file_that_simulate_prints(tmp_path, flags):
    path = tmp_path / "site.yaml"
    with (
        path.open("w") as file,
        started([*COMMAND, "simulate", *flags], stdout=file, stderr=subprocess.PIPE) as line,
    ):
        assert b"Ctrl-C" in line.stderr.readline()
        with running("serve", "--config.file", path) as exporter:
            page = exporter.page_where(
                lambda page: sum(sample.value for sample in page.find("meter_up")) == 6
            )
    assert len({sample.labels["profile"] for sample in page.find("meter_info")}) == 6
    assert line.returncode == 0


def test_an_unknown_profile_is_a_mistake():
    result = run("simulate", "--profile", "frr")
    assert (result.returncode, "did you mean 'frer'?" in result.stderr) == (2, True)


@pytest.mark.parametrize("flags", ["--pty --udp", "--master --framing tcp", "--master --capture x"])
def test_flags_that_clash_are_a_mistake(flags):
    assert run("simulate", *flags.split()).returncode == 2
