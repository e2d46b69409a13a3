"""What is wrong after one poll, in sentences. A cause that several meters share is said once."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from exporter.collector.hearing import Hearing
from exporter.collector.meter import Meter
from exporter.collector.withheld import WHY
from exporter.commissioning.outcome import Outcome, Part
from exporter.commissioning.site_file import listed
from exporter.commissioning.tree import place_of
from exporter.commissioning.wiring import remarks
from exporter.profiles.units import title

_MOST_SPANS, _MOST_HEARD = 4, 5


class Kind(IntEnum):
    """The gravest is printed last, where it stays on the screen."""

    NOTE = 0
    WITHHELD = 1
    WIRING = 2
    DOWN = 3


class Problem(NamedTuple):
    kind: Kind
    lead: str
    text: str

    def sentence(self, places: str = "") -> str:
        return f"{places}: {self.lead}: {self.text}" if places else f"{self.lead}: {self.text}"


def problems_of(meter: Meter, part: Part) -> Iterator[Problem]:
    if part.error:
        yield Problem(Kind.DOWN, "Down", str(part.error))
    for reason, count in Counter(reason for _, reason in part.withheld).items():
        names = dict.fromkeys(title(point.metric) for point, why in part.withheld if why == reason)
        text = "; ".join(filter(None, [", ".join(names), WHY.get(reason)]))
        yield Problem(Kind.WITHHELD, f"Withheld ({reason}), {count} in all", text)
    yield from (Problem(Kind.WIRING, "Check the wiring", fault) for fault in part.faults)
    yield from (Problem(Kind.NOTE, "Note", remark) for remark in remarks(part.supply, part.fitting))
    if meter.report.hearing and not (part.label or part.error):
        yield from _hearing(meter.report.hearing)
    refused = sorted({span for unit in meter.units for span in unit.access.refused})
    if refused and not (part.label or part.error):
        spans = listed([str(span) for span in refused], _MOST_SPANS)
        yield Problem(Kind.NOTE, "Note", f"the meter refuses {spans}; those values are absent")


def _hearing(hearing: Hearing) -> Iterator[Problem]:
    """What another master makes available. Energy is what a bill needs."""
    metrics = sorted(hearing.metrics, key=lambda metric: not metric.name.startswith("meter_active_"))
    names = listed(list(dict.fromkeys(map(title, metrics))), _MOST_HEARD)
    yield Problem(Kind.NOTE, "Heard with energy" if hearing.has_energy else "Heard", names)
    if not hearing.has_energy:
        why = "no total is heard, so none can be served; if the other master asks seldom, raise --duration"
        yield Problem(Kind.WITHHELD, "NO energy", why)
    if hearing.missing:
        spans = listed([str(span) for span in hearing.missing], _MOST_SPANS)
        yield Problem(Kind.WITHHELD, "Not heard", f"the settings at {spans}, which some readings need")


def gathered(outcome: Outcome) -> list[tuple[Problem, list[str]]]:
    """Each problem once, with the places that have it."""
    places: dict[Problem, list[str]] = defaultdict(list)
    for meter, parts in outcome.items():
        for part in parts[:1] if parts[0].error else parts:
            for problem in problems_of(meter, part):
                places[problem].append(place_of(meter.config.name, part.label))
    return sorted(places.items(), key=lambda each: each[0].kind)


def state_of(meter: Meter, part: Part) -> str:
    gravest = max((problem.kind for problem in problems_of(meter, part)), default=Kind.NOTE)
    return {Kind.NOTE: "ok", Kind.DOWN: "DOWN"}.get(gravest, "CHECK")
