"""The families from register tables, as `simulate --profile NAME` runs them."""

import pytest

from exporter.profiles.catalogue import Catalogue
from exporter.simulator.building import showroom
from tests.meters.served import only, served
from tests.meters.sheet import NAMES
from tests.support.images import poll


@pytest.mark.parametrize("name", NAMES)
async def test_the_readings_agree_with_each_other(name):
    (device,) = showroom([Catalogue()[name]])["simulated"]
    page = await poll(device.units, name)
    found = served(page) or served(page, "1")
    assert not any(sample.value for sample in page.samples if "withheld" in sample.name)
    assert 220 < found["phase_voltage_volts L1"] < 240
    assert 49 < found.get("frequency_hertz", 50) < 51
    watts, imported = found["active_power_watts"], found["active_energy_imported_watthours_total"]
    amperes = sum(only(found, "phase_current_amperes").values())
    assert 0.85 < watts / (230 * amperes) < 1
    assert imported > 0
    for part, total in (
        ("phase_active_power_watts", watts),
        ("phase_active_energy_imported", imported),
        ("tariff_active_energy_watthours", imported),
    ):
        assert sum(only(found, part).values() or [total]) == pytest.approx(total, rel=0.01), part
