from exporter.bus.errors import Reason
from exporter.collector.guard import Verdict
from exporter.collector.withheld import WHY
from tests.support.programs import ROOT


def test_troubleshooting_has_a_row_for_every_reason():
    text = (ROOT / "docs/troubleshooting.md").read_text()
    reasons = [*(reason.label for reason in Reason), *WHY, Verdict.UNCONFIRMED.value]
    assert [reason for reason in reasons if f"\n| `{reason}` |" not in text] == []
