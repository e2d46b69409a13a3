"""Words from real meters and from vendors' examples, with the values that their sources give."""

import pytest

from tests.meters.sheet import Sheet
from tests.meters.tables import words

KNOWN = {
    # A PM5330, recorded by SolarNetwork (solarnetwork-node).
    "schneider-pm5000": [
        (49, "504D 3533 3330", None, None),
        (89, "3BA9", None, None),
        (2999, "42DB 6B85", "phase_current_amperes L1", 109.71),
        (3019, "43F8 0A73", "line_voltage_volts L1-L2", 496.08163),
        (3027, "438E 86AF", "phase_voltage_volts L1", 285.05222),
        (3053, "41F5 8370", "phase_active_power_watts L1", 30689),
        (3059, "42BB 9829", "active_power_watts", 93797),
        (3083, "3F80 3D3A", "power_factor_ratio", 0.9981315),
        (3109, "4270 070C", "frequency_hertz", 60.00688),
        (3203, "0000 0000 046E 73EA", "active_energy_imported_watthours_total", 74347498),
        (3207, "0000 0000 0001 6481", "active_energy_exported_watthours_total", 91265),
        (3005, "8000 8000", "neutral_current_amperes", None),
    ],
    # An iEM3255, recorded by SolarNetwork.
    "schneider-iem3000": [
        (49, "6945 4D33 3235 3520", None, None),
        (2999, "4026 86F2", "phase_current_amperes L1", 2.601986408),
        (3019, "43D0 3D8D", "line_voltage_volts L1-L2", 416.4808654785),
        (3027, "436F 4A85", "phase_voltage_volts L1", 239.2910919),
        (3057, "BFDB 7E8E", "phase_active_power_watts L3", -1715),
        (3059, "BF1B 6208", "active_power_watts", -607),
        (3083, "BF03 B774", "power_factor_ratio", -0.514518),
        (3109, "4248 4329", "frequency_hertz", 50.065586),
        (3203, "0000 0000 04F0 8803", "active_energy_imported_watthours_total", 82872323),
        (3207, "0000 0000 000F EA9C", "active_energy_exported_watthours_total", 1043100),
        (3235, "FFC0 0000 FFC0 0000", "apparent_energy_voltamperehours_total", None),
    ],
    # A Shark 100, recorded by SolarNetwork.
    "eig-shark100": [
        (0, "4531 3431 2053 6861 726B 2031 3030 2020", None, None),
        (8, "3030 3532 3638 3438 3333 2020 2020 2020", None, None),
        (999, "438B D7F3", "phase_voltage_volts L1", 279.6871),
        (1005, "43F7 1F60", "line_voltage_volts L1-L2", 494.24512),
        (1011, "4494 D80F", "phase_current_amperes L1", 1190.7518),
        (1023, "BF76 EBF3", "power_factor_ratio", -0.9645378),
        (1025, "426F EDE2", "frequency_hertz", 59.982307),
        (30005, "3362", None, None),
        (1099, "FFE9 A638", "active_energy_exported_watthours_total", 14647760000),
        (1101, "0000 02BC", "active_energy_imported_watthours_total", 7000000),
        (1107, "0000 DA5E", "reactive_energy_imported_varhours_total", 559020000),
        (1109, "FFFD E86F", "reactive_energy_exported_varhours_total", 1371050000),
    ],
    # The example in Eastron's SDM230-2T protocol.
    "eastron-sdm230": [
        (0, "4366 3334", "phase_voltage_volts L1", 230.2),
    ],
    # The example in Finder's protocol.
    "iskra-ie38": [
        (107, "FD01 E240", "phase_voltage_volts L1", 123.456),
    ],
    # A reply quoted in ESPHome's pzemac.
    "peacefair-pzem": [
        (0, "08D1", "phase_voltage_volts L1", 225.7),
        (1, "006C 0000", "phase_current_amperes L1", 0.108),
        (3, "00F4 0000", "active_power_watts", 24.4),
        (5, "0026 0000", "active_energy_imported_watthours_total", 38),
        (7, "01F4", "frequency_hertz", 50.0),
        (8, "0064", "power_factor_ratio", 1.0),
    ],
}


@pytest.mark.parametrize("name", KNOWN)
async def test_known_words(name):
    meter = Sheet(name)
    for address, text, *_ in KNOWN[name]:
        meter.put(address, *words(text))
    found, wanted = await meter.readings(), {key: value for *_, key, value in KNOWN[name] if key}
    # The sources round a power to whole watts.
    assert {key: found.get(key) for key in wanted} == {
        key: value and pytest.approx(value, rel=1e-6, abs=0.5 * key.count("_watts"))
        for key, value in wanted.items()
    }
