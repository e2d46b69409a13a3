"""Profiles as text."""

import pytest

from exporter.documents.mistakes import BadFile
from exporter.profiles.loader import load_profile

GAUGE = "metric: {name: x, type: gauge, help: X.}"
COUNTER = "metric: {name: x_total, type: counter, help: X.}"


def points(*rows):
    """The key `points`, then one line for each row."""
    return "points:\n" + "".join(f"  - {{{row}}}\n" for row in rows)


def load(text):
    return load_profile("mine", text, "mine.yaml")


def mistakes(text):
    with pytest.raises(BadFile) as caught:
        load(text)
    return str(caught.value).splitlines()


def only_reading(page, name):
    """A meter whose one reading is absent is down for that reason, and for no other."""
    value = page.value(name)
    state = page.value("meter_up"), page.value("meter_exporter_fault", reason="no_readings")
    assert state == ((0, 1) if value is None else (1, None))
    return value
