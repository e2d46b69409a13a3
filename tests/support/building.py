"""The truth about the demo's building, at any time."""

from functools import cache
from typing import NamedTuple

from exporter.profiles.vocabulary import PREFIX, READINGS
from exporter.simulator.building import building
from exporter.simulator.circuit import Circuit


class Place(NamedTuple):
    circuit: Circuit
    role: str
    parent: str
    labels: dict[str, str]


@cache
def places():
    """Each meter or circuit that measures energy, by the name that `parent` would give it."""
    found = {}
    for device in (device for devices in building().values() for device in devices):
        for label, circuit in device.circuits.items():
            keys = device.site_keys | device.site_keys.get("circuits", {}).get(label, {})
            if circuit.load in device.measured:
                place = Place(
                    circuit, keys.get("role", "load"), keys.get("parent", ""), keys.get("labels", {})
                )
                found[f"{device.name}/{label}" if label else device.name] = place
    return found


def value_at(name, labels, time):
    """What a series of the demo reads at a Unix time, unrounded; None if it is no reading of a load."""
    metric = READINGS.get(name.removeprefix(PREFIX))
    place = places().get("/".join(labels[key] for key in ("meter", "circuit") if labels.get(key)))
    return place.circuit.reading(metric, labels, time) if metric and place else None
