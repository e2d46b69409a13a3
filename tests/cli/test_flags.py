"""What every command gets: warnings of repeats, a plain site file, the environment, and completion."""

import os
import re
import subprocess
import sys
from pathlib import Path

import click
import pytest
from click.shell_completion import ShellComplete
from click.testing import CliRunner

from exporter.cli import COMMANDS, main
from exporter.cli.repeats import warn_of_repeats
from tests.support.exporter import COMMAND
from tests.support.programs import ROOT

SITE = "buses: [{name: b, tcp: 127.0.0.1, meters: [{name: %s, profile: frer, unit: 1}]}]"


@pytest.fixture(autouse=True)
def sites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("exporter.cli.common.log_to_stderr", lambda *_: None)
    for name in "old", "new":
        (tmp_path / f"{name}.yaml").write_text(SITE % f"{name}-meter")


def invoke(line, **environment):
    return CliRunner().invoke(main, line.split(), env=environment)


def command_named(name):
    return main.get_command(click.Context(main), name)


@pytest.mark.parametrize(
    "line",
    ["--config.file old.yaml --config.file=new.yaml", "--config.file old.yaml new.yaml"],
)
def test_the_site_file_that_is_ignored_is_named(line):
    result = invoke(f"check {line}")
    assert "new.yaml is valid" in result.stdout
    assert result.stderr.startswith("Warning: --config.file old.yaml is ignored")


@pytest.mark.parametrize("name", COMMANDS)
def test_no_flag_of_any_command_is_dropped_in_silence(name, capsys):
    command = command_named(name)
    for flag in command.params:
        if isinstance(flag, click.Option) and not flag.is_flag:
            warn_of_repeats(command, [flag.opts[-1], "first", flag.opts[0], "second"])
            assert ("first is ignored" in capsys.readouterr().err) != flag.multiple, flag.opts


def test_a_value_that_is_repeated_loses_nothing():
    assert invoke("check --config.file new.yaml --config.file new.yaml new.yaml").stderr == ""


def test_a_flag_without_its_value_counts_too(capsys):
    warn_of_repeats(command_named("scan"), ["--echo", "--search", "--echo", "false"])
    assert capsys.readouterr().err == "Warning: --echo true is ignored in favour of --echo false\n"


def test_a_warning_shows_no_password(capsys):
    command = click.Command("c", params=[click.Option(["--url"])])
    warn_of_repeats(command, ["--url", "http://me:se@cret@one/", "--url", "http://two/"])
    assert "--url http://one/ is ignored" in capsys.readouterr().err


def test_the_environment_gives_way_to_the_command_line():
    environment = {"METER_EXPORTER_CONFIG_FILE": "old.yaml"}
    assert "old.yaml is valid" in invoke("check", **environment).stdout
    for line in "check new.yaml", "check --config.file new.yaml":
        result = invoke(line, **environment)
        assert "new.yaml is valid" in result.stdout
        assert result.stderr == ""


def test_a_bad_variable_is_named():
    result = invoke("serve new.yaml", METER_EXPORTER_SHARD="3/3")
    assert result.exit_code == 2
    assert "METER_EXPORTER_SHARD" in result.stderr


def test_a_missing_site_file_is_a_mistake():
    result = invoke("check")
    assert result.exit_code == 2
    assert "name the site file" in result.stderr


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("sc", ["scan"]),
        ("read --profile veris-h8", ["veris-h8163"]),
        ("simulate --profile veris-h8", ["veris-h8163"]),
        ("profiles veris-h8", ["veris-h8163"]),
        ("scan --parity ", ["none", "even", "odd"]),
        ("read --format j", ["json"]),
        ("read --collect power,ene", ["power,energy"]),
        ("read new.yaml --meter ", ["new-meter"]),
        ("history --config.file old.yaml --meter ", ["old-meter"]),
        ("read missing.yaml --meter ", []),
    ],
)
def test_completion(line, offered):
    *words, last = line.split(" ")
    items = ShellComplete(main, {}, "meter-exporter", "").get_completions(words, last)
    assert [item.value for item in items] == offered


def test_the_documented_line_makes_bash_complete():
    line = re.search(r"`(eval .*bash_source.*?)`", (ROOT / "docs/commissioning.md").read_text())[1]
    script = f"""{line}
        COMP_WORDS=(meter-exporter read --profile veris-h8) COMP_CWORD=3
        $(complete -p meter-exporter | grep -o '_[a-z_]*_completion') meter-exporter
        echo "${{COMPREPLY[@]}}"
    """
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(["bash", "-c", script], env={"PATH": path}, capture_output=True, text=True)
    assert done.stdout == "veris-h8163\n", done.stderr


def test_the_documented_variables_are_taken():
    documented = set(re.findall(r"`(METER_EXPORTER_\w+)`", (ROOT / "docs/commissioning.md").read_text()))
    of_serve, of_report = ({p.envvar for p in command_named(name).params} for name in ("serve", "report"))
    assert of_serve - {None} <= documented <= of_serve | of_report


@pytest.mark.parametrize("line", ["check bad.yaml", "check new.yaml --meter " + "x" * 40])
def test_a_mistake_fits_a_terminal(line):
    Path("bad.yaml").write_text(SITE % "m, ct_ratio: -5")
    screen, port = os.openpty()
    done = subprocess.run([*COMMAND, *line.split()], stderr=port, env=os.environ | {"COLUMNS": "60"})
    os.close(port)
    with os.fdopen(screen, "rb", buffering=0) as shown:
        lines = shown.read(4096).decode().splitlines()
    assert (done.returncode, len(lines) > 1, max(map(len, lines)) <= 60) == (2, True, True), lines
