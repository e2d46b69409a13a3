"""What one poll of a meter came to, for people and for scripts."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from exporter.bus.errors import BusError
from exporter.collector.meter import Meter
from exporter.collector.readings import Reading
from exporter.commissioning.fitting import Fitting
from exporter.commissioning.supply import Supply
from exporter.commissioning.tree import Tree, place_of
from exporter.commissioning.wiring import likely_faults
from exporter.config.site import Site
from exporter.profiles.model import Point


@dataclass(frozen=True)
class Part:
    """A circuit, or with the label "" the meter itself."""

    label: str
    name: str
    error: BusError | None
    values: list[tuple[Point, float]]
    # Readings that were not served, with the reason.
    withheld: list[tuple[Point, str]]
    fitting: Fitting = field(default_factory=Fitting)
    # What shows only beside the other meters.
    tree_faults: tuple[str, ...] = ()

    @cached_property
    def supply(self) -> Supply:
        return Supply(self.values)

    @property
    def watts(self) -> float | None:
        total, phases = self.supply.get("active_power_watts"), self.supply.watts
        return sum(phases.values()) if total is None and len(phases) == 3 else total

    @property
    def faults(self) -> list[str]:
        return [*likely_faults(self.supply, self.fitting), *self.tree_faults]


Outcome = dict[Meter, list[Part]]


def outcome_of(meters: Sequence[Meter], site: Site) -> Outcome:
    """Each meter's parts, judged by their place in the site, which may have more meters than were read."""
    tree, outcome = Tree(site), {meter: parts_of(meter) for meter in meters}
    watts, parents = {}, {}
    for meter, parts in outcome.items():
        for part in parts:
            place = place_of(meter.config.name, part.label)
            # A split sub-meter's own total would count its loads twice.
            is_in_total = "." in part.label and place.rpartition(".")[0] in watts
            if part.watts is not None and not is_in_total:
                watts[place], parents[place] = part.watts, meter.config.position_of(part.label).parent
    overdrawn = dict(tree.overdrawn(watts, parents))

    def placed(meter: Meter, part: Part) -> Part:
        place, position = place_of(meter.config.name, part.label), meter.config.position_of(part.label)
        fitting = part.fitting._replace(feeds_a_source=tree.feeds_a_source(place, position))
        return replace(part, fitting=fitting, tree_faults=(overdrawn[place],) if place in overdrawn else ())

    return {meter: [placed(meter, part) for part in parts] for meter, parts in outcome.items()}


def parts_of(meter: Meter) -> list[Part]:
    """The meter itself, then its circuits in order."""
    report = meter.report
    readings: dict[str, list[Reading]] = defaultdict(list)
    for unit in meter.units:
        place = {point: index for index, point in enumerate(unit.selection.points)}
        for reading in sorted(unit.readings.values(), key=lambda each: place.get(each.point, len(place))):
            readings[reading.circuit].append(reading)
    circuits = sorted((report.names.keys() | readings.keys()) - {""}, key=float)
    return [
        Part(
            label,
            report.names.get(label, ""),
            report.errors.get(label) or report.errors.get(""),
            [(each.point, each.value) for each in readings[label] if each.value is not None],
            [(each.point, each.withheld) for each in readings[label] if each.withheld],
            Fitting(meter.config.position_of(label).role, meter.config.correction_of(label)),
        )
        for label in ("", *circuits)
    ]


def as_json(meter: Meter, parts: Sequence[Part] = ()) -> dict[str, Any]:
    config, (whole, *circuits) = meter.config, parts or parts_of(meter)
    return {
        "meter": config.name,
        "bus": meter.report.bus_name,
        "profile": config.profile.name,
        "unit": config.unit,
        "info": {key: value for key, value in meter.report.info.items() if value},
        "labels": dict(config.labels),
        **_part_as_json(whole),
        "circuits": [{"circuit": part.label, "name": part.name, **_part_as_json(part)} for part in circuits],
    }


def _part_as_json(part: Part) -> dict[str, Any]:
    def series(point: Point) -> dict[str, Any]:
        return {"metric": point.metric.name, "labels": dict(point.labels)}

    return {
        "up": not part.error,
        "error": part.error and {"reason": part.error.reason.label, "message": str(part.error)},
        "readings": [{**series(point), "value": value} for point, value in part.values],
        "withheld": [{**series(point), "reason": reason} for point, reason in part.withheld],
        "likely_faults": part.faults,
    }
