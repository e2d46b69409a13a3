"""One meter or circuit with all its readings."""

import math
from collections import defaultdict
from typing import Self

from exporter.collector.meter import Meter
from exporter.profiles.units import duration, power, title
from exporter.profiles.vocabulary import GROUPS, LABEL_VALUES, READINGS
from exporter.web.pace import in_slices
from exporter.web.status.rows import Row, circuits_of, labels_of, link, link_to, row_of, value_of
from exporter.web.status.trends import Trends

# The first column is for what has no phase.
_COLUMNS = {name: column for names in LABEL_VALUES.values() for column, name in enumerate(names, 1)}
# The same order for every meter, with a user's own metrics last.
_RANKS = {metric.name: rank for rank, metric in enumerate(READINGS.values())}


class Detail:
    def __init__(self, meter: Meter, circuit: str) -> None:
        self._meter, self._circuit = meter, circuit
        self.bus, self.bus_link = meter.report.bus_name, link("./", bus=meter.report.bus_name)
        self.meter_link, self.facts = link_to(meter), _facts(meter, circuit)
        self.circuits: list[Row] = []
        # By group and title: for each column, the line that it is between, if any, and the value.
        self.groups: dict[str, dict[str, dict[int, tuple[str, str]]]] = {
            group: defaultdict(dict) for group in GROUPS
        }

    async def gather(self, trends: Trends) -> Self:
        meter, circuit = self._meter, self._circuit
        self.row = row_of(meter, circuit, trends)
        powers = list(filter(math.isfinite, trends.of(meter, circuit)))
        self.power_range = f"{power(min(powers))} to {power(max(powers))}" if powers else ""
        async for each in in_slices([] if circuit else circuits_of(meter)):
            self.circuits.append(row_of(meter, each, trends))
        readings = [
            each for unit in meter.units for each in unit.readings.values() if each.circuit == circuit
        ]
        readings.sort(key=lambda each: _RANKS.get(each.point.metric.name, len(_RANKS)))
        async for reading in in_slices(readings):
            if value := value_of(reading, meter):
                point, labels = reading.point, dict(reading.point.labels)
                place = next((key for key in LABEL_VALUES if labels.get(key) in _COLUMNS), "")
                where = labels.pop(place, "")
                name = ", ".join([title(point.metric), *(f"{key} {text}" for key, text in labels.items())])
                cell = where if place == "line" else "", value
                self.groups[point.group][name][_COLUMNS.get(where, 0)] = cell
        return self


def _facts(meter: Meter, circuit: str) -> dict[str, str]:
    config, report, took = meter.config, meter.report, meter.report.duration.value
    unit = next((unit.access.unit for unit in meter.units if circuit in unit.circuits), config.unit)
    position = config.position_of(circuit)
    facts = {
        "Profile": config.profile.title,
        "Modbus address": str(unit),
        "Circuit": circuit,
        **{key.capitalize(): value for key, value in report.info.items()},
        "Role": position.role,
        "Fed by": position.parent,
        "Updated every" if report.hearing else "Polled every": duration(config.interval),
        "Last poll took": duration(took) if took else "",
        "Labels": ", ".join(labels_of(meter, circuit)),
    }
    return {key: value for key, value in facts.items() if value}
