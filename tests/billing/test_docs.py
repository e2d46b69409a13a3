import re
import shlex
from datetime import UTC, datetime

import yaml

from tests.billing.stories import DAY, HOUR, position, reporting, steady, total
from tests.support.exporter import run
from tests.support.programs import ROOT

PAGE = (ROOT / "docs/billing.md").read_text()
KILOWATTS = {"incomer": 10, "bakery": 6, "oven": 4, "kiosk": 1}


def block(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


def test_the_pages_meters_and_command_give_its_csv(tmp_path):
    start = int(datetime(2024, 11, 1, tzinfo=UTC).timestamp())
    series = []
    for meter in yaml.safe_load(block("yaml"))["meters"]:
        name, labels = meter["name"], meter.get("labels", {})
        series.append(total(name, steady(KILOWATTS[name], start, start + 30 * DAY, every=HOUR), **labels))
        place = {key: meter[key] for key in ("role", "parent") if key in meter}
        series.append(position(name, since=start, until=start + HOUR, **place, **labels))
    with reporting(tmp_path, series) as prometheus:
        command = block("sh").replace("\\\n", "").replace("2026", "2024")
        result = run(*shlex.split(command.replace("http://localhost:9090", prometheus.url))[1:], cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    assert (tmp_path / "2024-11.csv").read_text() == block("csv")


def test_the_page_explains_every_kind_of_note():
    source = "".join(path.read_text() for path in ROOT.glob("exporter/billing/*.py"))
    kinds = set(re.findall(r'(?:yield|return|append\(|^) *f?"([a-z][a-z ]+): ', source, re.MULTILINE))
    assert len(kinds) > 12 and not [kind for kind in kinds if f"`{kind}`" not in PAGE]
