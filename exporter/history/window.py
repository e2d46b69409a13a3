"""The span of time that a user asks for."""

import math
import re
import time
from datetime import datetime, tzinfo
from typing import NamedTuple

from exporter.documents.mistakes import quoted

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400, "w": 7 * 86400}
_AGE_PART = re.compile(r"([0-9]{1,6})([smhdw])")


class Window(NamedTuple):
    """Unix times. Both ends are inside."""

    since: float = -math.inf
    until: float = math.inf

    def holds(self, moment: float) -> bool:
        return self.since <= moment <= self.until


def parse_moment(text: str, zone: tzinfo) -> float:
    """A date, a time or an age as Unix time. A time without an offset is in `zone`."""
    text = text.strip()
    if text.lower() == "now":
        return time.time()
    if text and not _AGE_PART.sub("", text):
        age = sum(int(count) * _SECONDS[unit] for count, unit in _AGE_PART.findall(text))
        return max(0, time.time() - age)
    if re.fullmatch(r"[0-9]{9,10}", text):
        return int(text)
    try:
        moment = datetime.fromisoformat(text.upper())
        if 1970 <= moment.year <= 2100:
            return moment.replace(tzinfo=moment.tzinfo or zone).timestamp()
    except ValueError:
        pass
    raise ValueError(f"{quoted(text)} is no time; write one like 2026-03-01, 2026-03-01T06:00Z or 30d")
