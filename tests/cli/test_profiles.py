import re

import pytest
from click.testing import CliRunner

from exporter.cli import main
from tests.support.scanning import PROFILES


def profiles(*arguments):
    return CliRunner().invoke(main, ["profiles", *map(str, arguments)])


def test_the_list_has_every_profile_and_a_users_own_as_text(tmp_path):
    (tmp_path / "own.yaml").write_text('title: "[b]\\e[2J"\npoints: [{address: 0, metric: frequency_hertz}]')
    listed = profiles("--profile-dir", tmp_path).stdout
    assert {line.split()[0] for line in listed.splitlines()[2:]} == {"own", *(each.name for each in PROFILES)}
    assert r"[b]\x1b[2J" in listed
    assert "meter_frequency_hertz" in profiles(tmp_path / "own.yaml").stdout


@pytest.mark.parametrize("profile", PROFILES, ids=lambda profile: profile.name)
def test_a_profile_shows_all_its_readings(profile):
    shown = profiles(profile.name.upper()).stdout
    assert set(re.findall(r"\bmeter_\w+", shown)) == {point.metric.name for point in profile.points}


def test_options_and_readings_that_not_every_model_has():
    shown = profiles("veris-h8163").stdout
    assert re.search(r"format +float +float, integer", shown)
    assert "\n    meter_phase_voltage_volts{phase}" in shown.partition("\n  power\n")[2]
    assert "meter_phase_loss_latched{phase} *" in shown


def test_an_unknown_profile_exits_2():
    result = profiles("frr")
    assert (result.exit_code, "did you mean 'frer'" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("words", "found"),
    [
        ("sdm630", ["eastron-sdm630"]),
        ("SDM630-Modbus V2", ["eastron-sdm630"]),
        ("iem 3155", ["schneider-iem3000"]),
        ("PM5110", ["schneider-pm5000"]),
        ("EEM-EM375", ["algodue-uem"]),
        ("Finder", ["algodue-uem", "iskra-ie38"]),
        ("EM24", ["gavazzi-em24", "gavazzi-em340"]),
    ],
)
def test_a_search_by_what_is_on_the_label(words, found):
    assert [line.split()[0] for line in profiles(words).stdout.splitlines()[2:]] == found


@pytest.mark.parametrize("words", ["PM8000", "PM5560", "", "(*"])
def test_a_model_that_no_profile_has_is_not_sent_to_a_near_one(words):
    result = profiles(words)
    assert (result.exit_code, result.stdout, "did you mean" in result.stderr) == (2, "", False)


def test_a_printed_profile_is_a_start_for_ones_own(tmp_path):
    (tmp_path / "mine.yaml").write_text(profiles("eastron-sdm630", "--yaml").stdout)
    assert profiles(tmp_path / "mine.yaml").stdout == profiles("eastron-sdm630").stdout.replace(
        "eastron-sdm630", "mine"
    )
    assert [profiles(*more, "--yaml").exit_code for more in ([], ["eastron"])] == [2, 2]


def test_the_list_takes_one_line_for_each_at_80_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert len(profiles().stdout.splitlines()) == len(PROFILES) + 2
    assert max(map(len, profiles("emon-multimon").stdout.splitlines())) <= 80
