from tests.support.exporter import run
from tests.support.programs import ROOT


def test_it_writes_every_file_and_replaces_an_edited_one_only_if_asked(tmp_path):
    folder = tmp_path / "new/monitoring"
    names = [path.relative_to(ROOT / "dashboards") for path in ROOT.glob("dashboards/*.json")]
    for _ in range(2):
        listed = run("dashboards", "--output", folder).stdout.split()
        assert sorted(listed) == sorted(str(folder / name) for name in (*names, "rules/alerts.yaml"))

    (rules := folder / "rules/alerts.yaml").write_text("mine")
    refused = run("dashboards", "--output", folder)
    assert (refused.returncode, rules.read_text()) == (2, "mine") and "--force" in refused.stderr
    assert run("dashboards", "--output", folder, "--force").returncode == 0
    assert rules.read_bytes() == (ROOT / "dashboards/rules/alerts.yaml").read_bytes()


def test_a_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    result = run("dashboards", "--output", tmp_path / "file/monitoring")
    assert result.returncode == 2 and "Not a directory" in result.stderr
