import pytest

from exporter.collector.collector import Collector
from exporter.commissioning.load import load_of
from tests.support.images import site
from tests.support.polling import RecordedWire
from tests.support.scanning import PROFILES, Answers, simulated


def load(*meters, **keys):
    named = [{"name": f"m{unit}", "unit": unit, **meter} for unit, meter in enumerate(meters, 1)]
    return load_of(site({"name": "b", "serial": "/dev/ttyUSB0", "meters": named, **keys}).buses[0])


@pytest.mark.parametrize("name", [profile.name for profile in PROFILES if profile.survey == "none"])
async def test_the_planned_reads_are_those_that_a_poll_makes(name):
    units = {at: Answers(lambda *_: None, unit) for at, unit in simulated(name).items()}
    async with RecordedWire(units).bus({"name": "m", "profile": name, "unit": 1}, timeout=5) as bus:
        await Collector(is_guarded=False).poll_once(config := site(bus))
    (meter,) = load_of(config.buses[0]).meters
    planned = {(1 + unit.offset, *read) for unit in meter.plan.units for read in unit.fast + unit.slow}
    asked = {(at, *request) for at, unit in units.items() for request in unit.asked}
    assert planned <= asked
    # A poll splits the settings a little otherwise, to ask for the identity first.
    settings = {(1 + unit.offset, *read) for unit in meter.plan.units for read in unit.settings}
    assert abs(len(asked - planned) - len(settings - planned)) <= 1


def test_a_read_costs_its_bytes_its_silence_and_the_turnaround():
    found = load({"profile": "veris-h8163", "collect": "energy", "slow_interval": "100h"}, interval=1)
    seconds = ((8 + 5 + 4) * 10 + 2 * 3.5 * 11) / 9600 + 0.02
    assert (found.sweep, found.share) == pytest.approx((seconds, seconds), rel=1e-3)


def test_a_meters_own_pauses_are_left_to_others():
    one, two = load({"profile": "frer"}), load({"profile": "frer"}, {"profile": "frer"})
    assert two.share == pytest.approx(2 * one.share)
    assert two.sweep == one.sweep > one.meters[0].on_wire.fast + 0.15


def test_circuits_that_the_site_file_names_are_counted():
    plain, named = (load({"profile": "emon-multimon", **keys}) for keys in ({}, {"circuits": {"12": {}}}))
    assert named.meters[0].plan.submeters == list(range(1, 13))
    assert named.sweep > 3 * plain.sweep
