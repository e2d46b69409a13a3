import os
import subprocess
import sys

import pytest
from rich.cells import cell_len

from exporter.cli.terminal import Terminal


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    return Terminal()


def test_a_sentence_breaks_between_its_cause_and_its_cure(terminal, capsys):
    terminal.say("- the port is held by another; stop the other program")
    assert capsys.readouterr().out == "- the port is held by another;\n  stop the other program\n"


def test_text_gives_way_and_a_number_never_does(terminal, capsys):
    rows = [["電力計" * 9, "123,456,789.123 kWh"], ["a long name of many short words", "1 kWh"]]
    terminal.table(["Meter", "Energy"], rows, numbers_from=1)
    lines = capsys.readouterr().out.splitlines()
    assert max(map(cell_len, lines)) == 40
    assert lines[2].endswith(" 123,456,789.123 kWh")
    assert "".join(lines).count("電") == 9


def test_in_a_pipe_a_row_stays_on_one_line(monkeypatch, capsys):
    monkeypatch.delenv("COLUMNS", raising=False)
    Terminal().table(["A", "Empty"], [["word " * 50 + "[red]\x1b", ""]])
    assert capsys.readouterr().out.splitlines()[2:] == ["word " * 50 + r"[red]\x1b"]


def test_times_in_several_columns_still_fit(terminal, capsys):
    rows = [["Peak", *["2026-03-01 06:00:00 UTC"] * 2], ["Current", "1,000.5 kvarh", "2 A"]]
    terminal.table(["Reading", "L1", "L2"], rows, numbers_from=1)
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 40
    assert (text.count("2026-03-01"), "1,000.5 kvarh" in text) == (2, True)


def test_a_usage_error_fits_the_terminal():
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "exporter", "read", "--format", "xml"]
    done = subprocess.run(command, stderr=theirs, env=os.environ | {"COLUMNS": "80"}, timeout=60)
    os.close(theirs)
    text = os.read(ours, 4096).decode()
    os.close(ours)
    assert (done.returncode, "--help" in text, "'prometheus'" in text) == (2, True, True)
    assert max(map(len, text.splitlines())) <= 80
