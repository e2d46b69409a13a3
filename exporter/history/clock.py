"""The meter's clock, which stamped its log. A wrong one puts energy into the wrong hour, or month."""

import logging
import time
from typing import Literal

from exporter.collector.clock import clock_reading
from exporter.history.series import present_value
from exporter.history.session import LogError, Session
from exporter.history.times import standard_zone
from exporter.profiles.scaling import scaling

log = logging.getLogger(__name__)

Treatment = Literal["check", "correct", "ignore"]

# A third of the shortest period in a day file.
LARGEST_OFFSET = 300


async def offset_to_correct(session: Session, treatment: Treatment, is_on_standard_time: bool) -> float:
    """By how many seconds the log's times are to be moved back. Raises LogError if that needs a decision."""
    if treatment == "ignore":
        return 0
    if (offset := await _offset(session, is_on_standard_time)) is None:
        if treatment == "correct":
            raise LogError("its clock cannot be read, so --clock correct has nothing to go by; leave it out")
        log.warning("%s: its clock cannot be read, so the log's times are taken on trust", session.title())
        return 0
    how_far = f"{_in_words(abs(offset))} {'ahead' if offset > 0 else 'behind'}"
    if treatment == "correct":
        log.info("%s: its clock is %s, and every time is corrected by that", session.title(), how_far)
        return offset
    if abs(offset) > LARGEST_OFFSET:
        zone = f"{'standard time in ' * is_on_standard_time}{session.meter.config.timezone}"
        raise LogError(
            f"its clock is {how_far}, taken as {zone}. Check `timezone` in the site file."
            " If the clock has been that far out all along, add --clock correct."
            " If it was right while the log was written, add --clock ignore."
        )
    return 0


async def _offset(session: Session, is_on_standard_time: bool) -> float | None:
    main, zone = session.meter.main, session.meter.config.timezone
    point = next((p for p in main.selection.section.points if p.metric.clock == "offset"), None)
    if not point or not (scaled := scaling(point, main.scope)):
        return None
    if (shown := await present_value(session, main, point, scaled)) is None:
        return None
    offset = clock_reading("offset", shown, standard_zone(time.time(), zone) if is_on_standard_time else zone)
    return offset if offset == offset else None


def _in_words(seconds: float) -> str:
    """The two largest parts, as in `1 h 5 min`."""
    parts, left = list[str](), round(seconds)
    for name, length in ("d", 86400), ("h", 3600), ("min", 60), ("s", 1):
        count, left = divmod(left, length)
        if count or parts:
            parts.append(f"{count} {name}" if count else "")
    return " ".join(parts[:2]).strip() or "0 s"
