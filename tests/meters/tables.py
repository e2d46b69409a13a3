"""Words as a manual prints them, and a page's readings by metric and label value."""

_HEALTH = ("meter_up", "meter_info", "meter_exporter_", "meter_last_success_", "meter_poll_duration_")
_LABELS = ("phase", "line", "tariff")


def words(text):
    return [int(word, 16) for word in text.split()]


def readings(page):
    return {
        (s.name.removeprefix("meter_"), *(s.labels[key] for key in _LABELS if key in s.labels)): s.value
        for s in page.samples
        if not s.name.startswith(_HEALTH)
    }


def info(page):
    return {
        key: value for key, value in page.find("meter_info")[0].labels.items() if key in ("model", "serial")
    }
