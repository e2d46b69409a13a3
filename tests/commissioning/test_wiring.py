import math
from types import SimpleNamespace

import pytest

from exporter.commissioning.fitting import Fitting
from exporter.commissioning.supply import Supply
from exporter.commissioning.wiring import likely_faults, remarks
from exporter.profiles.corrections import Correction
from exporter.profiles.vocabulary import LABEL_VALUES, READINGS

SOUND = {
    "phase_voltage_volts": (230, 230, 230),
    "phase_current_amperes": (10, 10, 10),
    "phase_power_factor_ratio": (0.9, 0.9, 0.9),
    "phase_active_power_watts": (2070, 2070, 2070),
    "active_power_watts": 6210,
}


def supply(**changes):
    readings = []
    for name, value in (SOUND | changes).items():
        label = "line" if name.startswith("line") else "phase"
        by_labels = (
            zip([((label, each),) for each in LABEL_VALUES[label]], value, strict=False)
            if type(value) is tuple
            else [((), value)]
        )
        readings += [
            (SimpleNamespace(metric=READINGS[name], labels=labels), each) for labels, each in by_labels
        ]
    return Supply(readings)


def faults(**changes):
    return likely_faults(supply(**changes))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"phase_power_factor_ratio": (-0.9, 0.9, 0.9)},
        {"phase_active_power_watts": ()},
        {"phase_current_amperes": (0.1, 10, 10), "phase_active_power_watts": (-9, 2070, 2070)},
        {"phase_voltage_volts": (0, 0, 0), "average_line_voltage_volts": 400},
    ],
    ids=["sound", "capacitive", "totals only", "noise on an idle phase", "three wires"],
)
def test_sound_wiring_has_no_fault(changes):
    assert faults(**changes) == []


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"phase_active_power_watts": (2070, -2070, 2070), "active_power_watts": 2070}, "L2 exports 2.07 kW"),
        (
            {"phase_active_power_watts": (-2070,) * 3, "active_power_watts": -6210},
            "unless it measures generation",
        ),
        ({"phase_active_power_watts": (), "active_power_watts": 2070}, "a CT may be reversed"),
        ({"phase_voltage_volts": (230, 230, 3), "phase_active_power_watts": (2070, 2070, 0)}, "L3 is dead"),
        ({"phase_voltage_volts": (0, 0, 0)}, "no phase has voltage"),
        ({"phase_active_power_watts": (20700, 2070, 2070)}, "L1 has 20.7 kW, but V × I × PF is 2.07 kW"),
        (
            {"phase_power_factor_ratio": (0.9, 0.2, 0.2), "phase_active_power_watts": (2070, 460, 460)},
            "L2 and L3",
        ),
        ({"phase_voltage_volts": (63.5,) * 3, "phase_current_amperes": (36,) * 3}, "set `vt_ratio`"),
        ({"phase_power_factor_ratio": (), "phase_active_power_watts": (9000, 2070, 2070)}, "only 2.3 kVA"),
        ({"rotation_correct": 0}, "phase sequence"),
    ],
)
def test_each_fault_is_named_alone(changes, words):
    (fault,) = faults(**changes)
    assert words in fault


IMPORTED, EXPORTED = (f"active_energy_{way}_watthours_total" for way in ("imported", "exported"))
EXPORTING = {"phase_active_power_watts": (-2070,) * 3, "active_power_watts": -6210}
ONE_BACKWARDS = {"phase_active_power_watts": (2070, -2070, 2070), "active_power_watts": 2070}
REVERSED = Correction(is_reversed=True)


@pytest.mark.parametrize(
    ("fitting", "changes", "words"),
    [
        (Fitting(), EXPORTING, "set `reversed: true`"),
        (Fitting(correction=REVERSED), EXPORTING | {EXPORTED: 5}, "remove `reversed`"),
        (Fitting(), ONE_BACKWARDS, "turn that CT"),
        (Fitting("grid"), ONE_BACKWARDS, "turn that CT"),
        (Fitting("generation"), {IMPORTED: 9, EXPORTED: 0}, "set `reversed: true`"),
        (Fitting("generation"), {"phase_active_power_watts": (-2070, -2070, 2070)}, "L3 imports"),
    ],
)
def test_the_cure_follows_from_the_role(fitting, changes, words):
    (fault,) = likely_faults(supply(**changes), fitting)
    assert words in fault
    assert ("`reversed" in fault) != ("turn that CT" in fault)


@pytest.mark.parametrize(
    ("fitting", "changes"),
    [
        (Fitting("generation"), EXPORTING),
        (Fitting("generation"), {IMPORTED: 9, EXPORTED: 9000}),
        (Fitting("storage"), EXPORTING),
        (Fitting("storage"), {}),
        (Fitting("grid"), EXPORTING | {IMPORTED: 9000, EXPORTED: 9}),
        (Fitting(feeds_a_source=True), EXPORTING),
    ],
)
def test_power_that_flows_as_its_role_allows_draws_no_advice(fitting, changes):
    assert likely_faults(supply(**changes), fitting) == remarks(supply(**changes), fitting) == []


def test_an_inverter_is_told_only_of_its_role():
    inverter = supply(**EXPORTING, **{EXPORTED: 5})
    assert likely_faults(inverter) == []
    assert remarks(inverter, Fitting()) == [
        "it generates 6.21 kW; set `role: generation`, or `storage` for a battery"
    ]


def test_a_generator_on_one_phase_is_no_fault():
    """A real iEM3255's values, from SolarNetwork/solarnetwork-node's test-pm3200-data-01.txt."""
    real = supply(
        phase_voltage_volts=(239.29, 240.94, 245.58),
        phase_current_amperes=(2.602, 3.6125, 7.1958),
        phase_active_power_watts=(602, 505.9, -1715),
        phase_power_factor_ratio=(),
        active_power_watts=-607,
        power_factor_ratio=-0.5145,
    )
    (remark,) = remarks(real, Fitting())
    assert (likely_faults(real), "generator" in remark) == ([], True)


@pytest.mark.parametrize("lag", [0, 10, 20, 30, 37, 45])
def test_two_swapped_cts_are_not_to_be_turned(lag):
    factors = tuple(math.cos(math.radians(lag + shift)) for shift in (0, -120, 120))
    watts = tuple(2300 * factor for factor in factors)
    (fault,) = faults(
        phase_power_factor_ratio=factors, phase_active_power_watts=watts, active_power_watts=sum(watts)
    )
    assert ("L2 and L3; a CT may be on the wrong phase" in fault, "turn" in fault) == (True, False)


def test_a_split_phase_supply_has_no_third_phase_to_miss():
    two = {"phase_voltage_volts": (230, 230, 0.2), "phase_current_amperes": (10, 10, 0)}
    assert "L3 is dead" in remarks(supply(**two), Fitting())[0]
    split = supply(**two, line_voltage_volts=(460, 230, 230))
    assert likely_faults(split) == remarks(split, Fitting()) == []


def test_a_load_that_moved_is_told_from_a_wrong_scale():
    """A real Elkor WattsOn's L1, from SolarNetwork/solarnetwork-node's test-data-203-02.txt."""
    real = {
        "phase_voltage_volts": (123.9,),
        "phase_current_amperes": (2.699,),
        "phase_power_factor_ratio": (-0.749,),
    }
    moved = supply(**real, phase_active_power_watts=(930.2,), phase_apparent_power_voltamperes=(952.2,))
    assert (likely_faults(moved), "read again" in remarks(moved, Fitting())[0]) == ([], True)
    assert faults(**real, phase_active_power_watts=(2505,), phase_apparent_power_voltamperes=(3344,))


@pytest.mark.parametrize(
    ("imported", "exported", "is_told"), [(0, 5e6, True), (0, 0, False), (300, 22100, False), (5e6, 0, False)]
)
def test_a_load_that_has_counted_only_export(imported, exported, is_told):
    drawing = supply(
        active_energy_imported_watthours_total=imported, active_energy_exported_watthours_total=exported
    )
    assert ["only exported energy" in each for each in likely_faults(drawing)] == [True] * is_told
    assert likely_faults(drawing, Fitting("storage")) == []
