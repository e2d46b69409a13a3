import struct
from time import monotonic

import pytest

from exporter.bus.heard import Heard
from exporter.commissioning.overheard import findings
from exporter.profiles.catalogue import Catalogue
from exporter.registers.fields import INPUT, Span
from exporter.simulator.building import building, on_one_line
from exporter.simulator.master import reads_of


@pytest.fixture(scope="module")
def profiles():
    catalogue = Catalogue()
    return [catalogue[name] for name in sorted(catalogue.files)]


def overheard(replies):
    heard = Heard()
    for unit, span, data in replies:
        heard.note_request(unit, span, monotonic())
        heard.note_reply(unit, span, data, monotonic())
    return heard


def floats(address, *values):
    return 1, Span(INPUT, address, 2 * len(values)), struct.pack(f">{len(values)}f", *values)


def test_every_meter_of_the_building_is_found_with_its_sub_meters(profiles):
    devices = on_one_line(building())["building"]
    heard = overheard(
        (at, span, each.units[at].read(span)) for each in devices for at, span in reads_of(each)
    )
    found = findings(heard, profiles)
    assert [(each.profile.name, each.units) for each in found.devices] == [
        (each.profile.name, set(each.units)) for each in devices
    ]
    assert not found.unknown
    assert [each.unit for each in findings(heard, profiles, [2, 99]).devices] == [2]


def test_readings_that_agree_name_a_meter_whose_identity_is_never_asked(profiles):
    phases = floats(0, 230, 231, 232, 2.2, 2.2, 2.2, 500, 500, 500)
    (device,) = findings(overheard([phases, floats(52, 1500), floats(70, 50, 12345.5, 77)]), profiles).devices
    assert device.profile.name.startswith("eastron-")
    assert not findings(overheard([phases, floats(52, 9000)]), profiles).devices


def test_power_and_energy_alone_give_only_candidates(profiles):
    found = findings(overheard([floats(12, 4551.5), floats(72, 10909.3)]), profiles)
    assert not found.devices
    assert {"eastron-sdm120", "eastron-sdm630"} <= {each.name for each in found.unknown[1].candidates}


def test_noise_fits_no_profile(profiles):
    found = findings(overheard([(1, Span(INPUT, 0, 80), bytes(range(90, 250)))]), profiles)
    assert (found.devices, found.unknown[1].candidates) == ([], ())
