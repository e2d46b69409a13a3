"""The simulated building: an incomer, and the plant, tenants and solar panels behind it."""

from collections.abc import Iterable
from typing import Any

from exporter.profiles.catalogue import Catalogue
from exporter.profiles.model import Profile
from exporter.simulator.device import Device
from exporter.simulator.loads import (
    Compensated,
    Consumer,
    Load,
    OnPhases,
    Sum,
    closed_office,
    generation,
    kitchen,
    office,
    shop,
    short_shop,
    steady,
    sunshine,
)

# Devices by the name of their bus.
Lines = dict[str, list[Device]]

_FLOORS = [["Ground floor"], ["First floor"], ["Server room", "Lighting", "Car chargers"]]
# What the site file says of each meter, beside its profile and unit.
_SITE_KEYS: dict[str, dict[str, Any]] = {
    "incomer": {"role": "grid"},
    "chiller": {"parent": "incomer", "labels": {"tenant": "landlord"}},
    "lifts": {"parent": "incomer", "labels": {"tenant": "landlord"}},
    "solar": {"role": "generation", "parent": "incomer"},
    "floors": {
        "parent": "incomer",
        "circuits": {
            "1": {"labels": {"tenant": "clinic"}},
            "2": {"labels": {"tenant": "law-firm"}},
            "3.1": {"parent": "floors/2", "labels": {"tenant": "law-firm"}},
            "3.2": {"labels": {"tenant": "landlord"}},
            "3.3": {"labels": {"tenant": "landlord"}},
        },
    },
    "shops": {
        "parent": "incomer",
        "circuits": {
            "1": {"name": "Bakery", "labels": {"tenant": "bakery"}},
            "2": {"name": "Pharmacy", "labels": {"tenant": "pharmacy"}},
            "3": {"name": "Grocer", "labels": {"tenant": "grocer"}},
        },
    },
}


class BuildingMeter(Device):
    @property
    def site_keys(self) -> dict[str, Any]:
        return _SITE_KEYS[self.name]


def building() -> Lines:
    """A parent measures its children, and a load of its own that has no meter."""
    profiles = Catalogue()
    chiller, lifts = _weekdays(48_000, 0.93), _weekdays(16_000, 0.92)
    solar = Consumer(140_000, sunshine, 0.99)
    clinic = _weekdays(18_000, 0.93)
    servers = OnPhases(Consumer(9_000, steady, 0.98), [0])
    lighting = OnPhases(Consumer(8_000, shop, 0.95, short_shop), [1])
    chargers = OnPhases(_weekdays(16_000, 0.99), [2])
    first_floor = Sum([servers, _weekdays(14_000, 0.96)])
    shops: list[Load] = [
        Consumer(24_000, kitchen, 0.97),
        OnPhases(Consumer(12_000, shop, 0.93, closed_office), [1]),
        Consumer(31_000, shop, 0.95, short_shop),
    ]
    # Pumps, fans and the car park.
    unmetered = Consumer(9_000, steady, 0.9)
    everything = Sum([chiller, lifts, solar, clinic, first_floor, lighting, chargers, *shops, unmetered])
    floors = [clinic, first_floor, Sum([servers, lighting, chargers])]
    names = {"names": lambda number: _FLOORS[number - 1]}
    return {
        "plant-room": [
            BuildingMeter(
                "incomer", profiles["frer"], 1, [Compensated(everything, 0.98)], {"model": "q96-u4h"}
            ),
            BuildingMeter("chiller", profiles["nd-multicube"], 2, [chiller]),
            BuildingMeter("lifts", profiles["veris-h8163"], 3, [lifts]),
            BuildingMeter("solar", profiles["sunspec"], 4, [solar], settings={"model": "PV-150"}),
        ],
        "risers": [
            BuildingMeter("floors", profiles["nd-multicube-modular"], 10, floors, settings=names),
            BuildingMeter("shops", profiles["emon-multimon"], 20, shops),
        ],
    }


def _weekdays(peak_watts: float, power_factor: float) -> Load:
    return Consumer(peak_watts, office, power_factor, closed_office)


def on_one_line(lines: Lines) -> Lines:
    return {"building": [device for devices in lines.values() for device in devices]}


def showroom(profiles: Iterable[Profile]) -> Lines:
    """One meter of each profile, from unit 1 on."""
    devices: list[Device] = []
    for profile in profiles:
        unit = max(devices[-1].units) + 1 if devices else 1
        is_named = any(device.name == profile.name for device in devices)
        name = f"{profile.name}-{unit}" if is_named else profile.name
        # A surveyed device is an inverter, whose total would stay 0 if it only consumed.
        shape = office if profile.survey == "none" else generation
        devices.append(Device(name, profile, unit, [Consumer(12_000 + 100 * unit, shape)]))
    return {"simulated": devices}
