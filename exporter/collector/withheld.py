"""Readings that are not served: why, for how long, and saying so once."""

import logging
from dataclasses import dataclass, field
from time import monotonic, time
from typing import NamedTuple

from exporter.collector.guard import Verdict
from exporter.profiles.vocabulary import Metric

log = logging.getLogger(__name__)

# By the `reason` label.
WHY = {
    "invalid": "the meter gives a value that it cannot mean; check the profile",
    "no_scale": "the meter gives no valid scale for it; check the meter's set-up and the profile",
    "scale_not_heard": "the other master never asks for its scale; write it into a copy of the profile",
    "unread": "its request fails; check the line, or leave its group out of `collect`",
    "implausible": "no supply can have such a value; check the profile and the ratios",
    "asleep": "its reply is all zeros, as from a meter that is asleep or starting; check the meter's supply",
    "serial_changed": (
        "a meter with another serial number answers; check that two adapters have not swapped, "
        "or reload the site if the meter was replaced"
    ),
    Verdict.UNCONFIRMED.value: "it is not yet seen to be steady or to count; compare it with the display",
    Verdict.FALL.value: (
        "it fell, and is served once it counts up from zero or passes its old value; "
        "if the meter was replaced, rename it or reload the site"
    ),
    Verdict.LEAP.value: "it leapt, and is served once it counts on from there; compare it with the display",
    Verdict.STEP_BACK.value: "it stepped back by a rounding, so the earlier value stays until it is passed",
}
# A bad scale withholds many readings at once, and one line says enough.
_LOG_PAUSE = 60
_LONG_INTERVALS, _LONG_SECONDS = 6, 3


class Withholding(NamedTuple):
    """`since` is Unix time, and `why` includes the cure."""

    circuit: str
    reason: str
    metrics: tuple[Metric, ...]
    since: float
    why: str


@dataclass(slots=True)
class Spell:
    """For as long as any of a circuit's readings is withheld for one reason."""

    began: float = field(default_factory=monotonic)
    # By the reading's series.
    metrics: dict[object, Metric] = field(default_factory=dict)
    detail: str = ""
    is_logged: bool = False
    is_long: bool = False

    def describe(self, circuit: str, reason: str) -> Withholding:
        metrics = tuple(dict.fromkeys(self.metrics.values()))
        return Withholding(circuit, reason, metrics, time() - (monotonic() - self.began), self.why(reason))

    def why(self, reason: str) -> str:
        return f"{WHY[reason]} ({self.detail})" if self.detail else WHY[reason]

    def go_on(self, title: str, reason: str, interval: float, logged_at: dict[str, float]) -> None:
        """Log it at its start, or else once it is long. Every total starts unconfirmed, which is no news."""
        now = monotonic()
        self.is_long = now - self.began >= max(_LONG_INTERVALS * interval, _LONG_SECONDS)
        is_news = (
            reason != Verdict.UNCONFIRMED.value and now >= logged_at.get(reason, -_LOG_PAUSE) + _LOG_PAUSE
        )
        if not self.is_logged and (is_news or self.is_long):
            self.is_logged, logged_at[reason] = True, now
            name = next(iter(self.metrics.values())).name
            more = f" and {len(self.metrics) - 1} more are" if len(self.metrics) > 1 else " is"
            log.warning("%s: %s%s withheld: %s", title, name, more, self.why(reason))
