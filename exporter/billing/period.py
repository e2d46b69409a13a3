"""The span of time that a report covers."""

import re
import zoneinfo
from datetime import datetime, tzinfo
from typing import NamedTuple

import tzlocal

from exporter.documents.mistakes import quoted, unknown


class Period(NamedTuple):
    """Unix times, and the zone in which people read them."""

    start: float
    end: float
    zone: tzinfo

    def iso(self, moment: float) -> str:
        return datetime.fromtimestamp(moment, self.zone).isoformat(timespec="seconds")

    def clock(self, moment: float) -> str:
        return datetime.fromtimestamp(moment, self.zone).strftime("%Y-%m-%d %H:%M")


def parse_month(text: str, zone: tzinfo, now: float) -> Period:
    """From local midnight to local midnight. `last` is the month before the present one."""
    text = text.strip().lower()
    if text == "last":
        today = datetime.fromtimestamp(now, zone)
        months = today.year * 12 + today.month - 2
    elif match := re.fullmatch(r"(19[7-9][0-9]|20[0-9]{2})-(0?[1-9]|1[0-2])", text):
        months = int(match[1]) * 12 + int(match[2]) - 1
    else:
        raise ValueError(f"{quoted(text)} is no month; write one like 2026-11, or last")
    start, end = (datetime(at // 12, at % 12 + 1, 1, tzinfo=zone).timestamp() for at in (months, months + 1))
    return Period(start, end, zone)


def parse_zone(text: str) -> tzinfo:
    names = sorted(zoneinfo.available_timezones())
    for name in names:
        if name.lower() == text.strip().lower():
            return zoneinfo.ZoneInfo(name)
    raise ValueError(unknown("timezone", text, names))


def host_zone() -> tzinfo:
    """A bill must not fall back on UTC unseen."""
    try:
        return tzlocal.get_localzone()
    except (LookupError, ValueError, OSError):
        raise ValueError("this host's time zone is unknown; give --timezone") from None
