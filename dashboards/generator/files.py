"""The dashboards as the text of their JSON files."""

import json

from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models.dashboard import Dashboard

from dashboards.generator import billing, bus_health, meter_detail, power_quality, site_energy


def _text(board: Dashboard) -> str:
    plain = json.loads(json.dumps(board, cls=JSONEncoder))
    for link in plain["links"]:
        # The SDK always writes this, and it hides the links in a menu.
        del link["placement"]
    return json.dumps(plain, indent=2, sort_keys=True) + "\n"


def render() -> dict[str, str]:
    boards = {
        "site-energy.json": site_energy.build(),
        "billing.json": billing.build(),
        "meter-detail.json": meter_detail.build(),
        "power-quality.json": power_quality.build(),
        "bus-health.json": bus_health.build(),
    }
    return {name: _text(board) for name, board in boards.items()}
