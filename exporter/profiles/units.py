"""Metrics and their values as people say them."""

from datetime import UTC, datetime, tzinfo
from decimal import Decimal

from exporter.profiles.vocabulary import PREFIX, Metric

# By the last word of a metric's name. The first two kinds are shown in thousands.
_ENERGIES = {"watthours": "kWh", "varhours": "kvarh", "voltamperehours": "kVAh"}
_POWERS = {"watts": "W", "vars": "var", "voltamperes": "VA"}
_PLAIN = {"volts": "V", "amperes": "A", "hertz": "Hz", "celsius": "°C", "degrees": "°", "dbm": "dBm"}
_UNITS = {*_ENERGIES, *_POWERS, *_PLAIN, "ratio", "seconds", "coulombs"}
_VOLUME = ["cubic", "meters"]
_SPELLINGS = {"thd": "THD", "dc": "DC", "timestamp": "time"}
_SPANS = (("d", 86400), ("h", 3600), ("min", 60), ("s", 1))


def title(metric: Metric) -> str:
    """`Active power` for meter_active_power_watts. A phase's share has the title of its total."""
    words = _words(metric)
    if len(words) > 2 and words[-2:] == _VOLUME:
        del words[-2:]
    elif len(words) > 1 and words[-1] in _UNITS:
        words.pop()
    if words[0] == "phase" and "phase" in metric.labels and words[1:2] not in ([], ["loss"]):
        words.pop(0)
    text = " ".join(_SPELLINGS.get(word, word) for word in words)
    return text[:1].upper() + text[1:]


def human(metric: Metric, value: float, zone: tzinfo = UTC) -> str:
    """The value with its unit. Energy goes down to the milliwatt-hour, to be checked against a bill."""
    *stem, unit = _words(metric)
    if unit in _ENERGIES:
        return f"{Decimal(repr(round(value, 3))).scaleb(-3).normalize():,f} {_ENERGIES[unit]}"
    if unit in _POWERS:
        return power(value, _POWERS[unit])
    if unit in _PLAIN:
        return _rounded(value, 5) + ("" if unit == "degrees" else " ") + _PLAIN[unit]
    if unit == "ratio":
        return _rounded(value, 4) if "factor" in stem else f"{_rounded(100 * value, 4)} %"
    if unit == "seconds":
        return _instant(value, zone) if stem[-1:] == ["timestamp"] else duration(value)
    if unit == "coulombs":
        return f"{_rounded(value / 3600, 12)} Ah"
    return _rounded(value, 15) + " m³" * ([*stem[-1:], unit] == _VOLUME)


def power(value: float, unit: str = "W") -> str:
    prefix, size = next((each for each in (("M", 1e6), ("k", 1e3)) if abs(value) >= each[1]), ("", 1))
    return f"{_rounded(value / size, 4)} {prefix}{unit}"


def duration(seconds: float) -> str:
    """In its two largest units, as in `3 h 20 min`."""
    if abs(seconds) < 60:
        return f"{_rounded(seconds * 1000, 3)} ms" if 0 < abs(seconds) < 1 else f"{_rounded(seconds, 3)} s"
    left = round(abs(seconds))
    counts: list[str] = []
    for name, size in _SPANS:
        count, left = divmod(left, size)
        if count or counts:
            counts.append(f"{count:,} {name}" if count else "")
    return "-" * (seconds < 0) + " ".join(counts[:2]).strip()


def _words(metric: Metric) -> list[str]:
    return metric.name.removeprefix(PREFIX).removesuffix("_total").split("_")


def _rounded(value: float, digits: int) -> str:
    """To so many significant digits, with no exponent and no negative zero."""
    return f"{Decimal(f'{value + 0.0:.{digits}g}'):,f}"


def _instant(unix_time: float, zone: tzinfo) -> str:
    try:
        return f"{datetime.fromtimestamp(unix_time, zone):%Y-%m-%d %H:%M:%S %Z}"
    except (OverflowError, ValueError, OSError):
        return f"{_rounded(unix_time, 15)} s"
