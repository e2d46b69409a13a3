import csv
import io
import json
import time
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from exporter.billing.period import parse_month
from tests.billing.stories import (
    DAY,
    END,
    HOUR,
    START,
    Reporter,
    imported,
    info,
    kinds,
    reporting,
    steady,
    total,
)
from tests.support.programs import free_port
from tests.support.prometheus import serving

FIRST, LAST = (int(datetime(2024, month, 20, tzinfo=UTC).timestamp()) for month in (2, 11))
NOW = int(time.time())
TEXT = {"tenant": '=HYPERLINK("x"),Küche', "notes": "[red]a\x1b[2J\nb"}


@pytest.fixture(scope="module")
def prometheus(tmp_path_factory):
    series = [
        total("year", steady(1, FIRST, LAST, every=HOUR)),
        total('a|b` "c', steady(1.5), circuit="1", **TEXT),
        info("meter_circuit_info", 'a|b` "c', circuit="1", name="+49 shop"),
        total("today", steady(1, NOW - 6 * HOUR, NOW - 4 * HOUR)),
    ]
    with reporting(tmp_path_factory.mktemp("year"), series) as reporter:
        yield reporter


@pytest.mark.parametrize(
    ("zone", "month", "hours", "opened"),
    [
        ("Europe/Berlin", "2024-03", 743, "2024-03-01T00:00:00+01:00"),
        ("europe/berlin", "2024-10", 745, "2024-10-01T00:00:00+02:00"),
        ("America/New_York", "2024-4", 720, "2024-04-01T00:00:00-04:00"),
        ("Asia/Kolkata", "2024-05", 744, "2024-04-30T23:30:00+05:30"),
    ],
)
def test_a_month_runs_from_local_midnight_to_local_midnight(prometheus, zone, month, hours, opened):
    line = prometheus.rows("--month", month, "--timezone", zone)["year"]
    assert (imported(line), line["opening_time"]) == (hours, opened)


def test_a_day_whose_midnight_is_skipped(prometheus):
    rows = prometheus.rows("--timezone", "America/Santiago", since="2024-09-08", until="2024-09-09")
    assert imported(rows["year"]) == 23


def test_last_month_is_the_one_before_the_local_date():
    new_year = datetime(2024, 12, 31, 23, 30, tzinfo=UTC).timestamp()
    period = parse_month("last", ZoneInfo("Europe/Berlin"), new_year)
    assert (period.clock(period.start), period.clock(period.end)) == ("2024-12-01 00:00", "2025-01-01 00:00")


def test_a_period_longer_than_prometheus_has_kept(prometheus):
    line = prometheus.rows("--month", "2024-02")["year"]
    assert (imported(line), kinds(line)) == (10 * 24, ["retention"])
    assert "nothing before 2024-02-20 00:00" in prometheus.run("--month", "2024-02").stderr


def test_a_period_that_has_not_ended(prometheus):
    line = prometheus.rows(since=NOW - 5 * HOUR, until=NOW + DAY)["today"]
    assert (imported(line), kinds(line)) == (1, ["stale closing", "unfinished"])


def test_a_clean_report_warns_of_nothing(prometheus):
    result = prometheus.run()
    assert (result.exit_code, result.stderr) == (0, "")
    assert "[red]a\\x1b[2J\\nb" in result.stdout and "Sum of all meters, net  60.000" in result.stdout


def test_csv_keeps_text_as_text(prometheus, tmp_path):
    assert prometheus.run("--format", "csv", "--output", tmp_path / "day.csv").stdout == ""
    assert (tmp_path / "day.csv").read_bytes().startswith(b"\xef\xbb\xbfmeter,circuit,name,")
    line, _ = csv.DictReader(io.StringIO((tmp_path / "day.csv").read_text("utf-8-sig")))
    assert (line["name"], line["tenant"]) == ("'+49 shop", "'" + TEXT["tenant"])
    assert (line["label_notes"], line["notes"]) == ("[red]a\\x1b[2J\\nb", "")


def test_csv_with_a_decimal_comma(prometheus):
    flags = "--format", "csv", "--decimal-comma", "--by", "meter", "--price", ".25", "--match", "meter=year"
    assert prometheus.run(*flags).stdout.splitlines() == [
        "meter;imported_kwh;exported_kwh;cost;meters;less;notes",
        "year;24,000;;6,00;year;;",
    ]


def test_json_has_numbers_and_the_text_as_it_is(prometheus):
    made = json.loads(prometheus.run("--format", "json", "--price", "0.1").stdout)
    line = made["rows"][0]
    assert (line["imported_kwh"], line["exported_kwh"], line["cost"]) == (36, None, 3.6)
    assert (line["tenant"], line["notes"], made["until"]) == (TEXT["tenant"], [], "2024-03-11T00:00:00+00:00")


def test_a_server_that_fails_leaves_no_report(prometheus, tmp_path):
    (tmp_path / "day.csv").write_text("earlier")
    down = Reporter(f"http://127.0.0.1:{free_port()}").run("--output", tmp_path / "day.csv")
    assert (down.exit_code, down.stdout, (tmp_path / "day.csv").read_text()) == (1, "", "earlier")
    empty = prometheus.run("--month", "2020-01")
    assert (empty.exit_code, empty.stdout) == (1, "") and "has no energy totals" in empty.stderr


def test_a_real_warning_leaves_no_report(tmp_path):
    config = {"remote_read": [{"url": f"http://127.0.0.1:{free_port()}/read", "read_recent": True}]}
    with serving(tmp_path, config) as server:
        result = Reporter(server.url).run()
    assert (result.exit_code, result.stdout) == (1, "") and "may be incomplete" in result.stderr


@pytest.mark.parametrize(
    ("flags", "period", "words"),
    [
        (["--month", "2024-13"], {}, "is no month"),
        (["--month", "2099-01"], {}, "in the future"),
        (["--month", "2024-03", "--since", "1d"], {}, "either --month"),
        ([], {"since": END, "until": START}, "must be later"),
        ([], {"since": "yesterday"}, "is no time"),
        (["--timezone", "Europe/Berln"], {}, "did you mean 'Europe/Berlin'"),
        (["--by", "tennant"], {}, "did you mean 'tenant'"),
        (["--price", "0,28"], {}, "is no price"),
        (["--match", "site"], {}, "like site=north"),
        (["--output", "missing/day.csv"], {}, "cannot write"),
    ],
)
def test_mistakes(prometheus, flags, period, words):
    result = prometheus.run(*flags, **period)
    assert result.exit_code == 2 and words in result.stderr
