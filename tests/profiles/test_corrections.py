from fractions import Fraction

import pytest

from exporter.profiles.corrections import Correction, corrected, lost_by_reversal, of_unknown_unit
from exporter.profiles.vocabulary import READINGS, Metric
from tests.support.cases import load_case
from tests.support.images import Image, poll

RATIOS, REVERSED = Correction(Fraction(40), Fraction(100)), Correction(is_reversed=True)


def metric(name):
    return READINGS.get(name) or Metric(name, "counter" if name.endswith("_total") else "gauge", "", "power")


@pytest.mark.parametrize(
    ("factor", "names"),
    [
        (
            40,
            "phase_current_amperes phase_current_demand_max_amperes dc_charge_imported_coulombs_total",
        ),
        (100, "line_voltage_volts phase_voltage_distortion_volts bus_kv"),
        (4000, "active_power_watts apparent_power_demand_voltamperes tariff_reactive_energy_varhours_total"),
        (4000, "active_energy_net_watthours own_kwh_total own_wh_import own_watt_hours own_joules_total"),
        (1, "power_factor_ratio phase_current_thd_ratio phase_voltage_angle_degrees frequency_hertz"),
        (1, "active_power_demand_max_timestamp_seconds pulses_total voltage_a own"),
    ],
)
def test_each_quantity_takes_its_own_ratios(factor, names):
    for each in map(metric, names.split()):
        assert corrected(each, RATIOS) == (each, factor)


@pytest.mark.parametrize(
    ("name", "becomes", "sign"),
    [
        ("phase_reactive_power_vars", None, -1),
        ("power_factor_ratio", None, -1),
        ("dc_current_amperes", None, -1),
        ("active_energy_net_watthours", None, -1),
        ("active_power_demand_watts", None, -1),
        ("apparent_power_voltamperes", None, 1),
        ("apparent_energy_voltamperehours_total", None, 1),
        ("phase_current_amperes", None, 1),
        ("apparent_power_demand_max_timestamp_seconds", None, 1),
        ("reactive_energy_exported_varhours_total", "reactive_energy_imported_varhours_total", 1),
        ("phase_active_energy_imported_watthours_total", "phase_active_energy_exported_watthours_total", 1),
        ("tariff_active_energy_watthours_total", "tariff_active_energy_exported_watthours_total", 1),
        ("active_power_demand_max_watts", "active_power_exported_demand_max_watts", 1),
        ("active_power_exported_demand_watts", "active_power_demand_watts", 1),
    ],
)
def test_what_reversal_does(name, becomes, sign):
    assert corrected(metric(name), REVERSED) == (metric(becomes or name), sign)


def test_reversal_never_makes_two_series_of_one_or_a_counter_negative():
    turned = [
        each for metric in READINGS.values() if (each := corrected(metric, REVERSED, READINGS.values()))
    ]
    assert len({metric for metric, _ in turned}) == len(turned)
    assert all(factor > 0 for metric, factor in turned if metric.type == "counter")


def test_what_cannot_be_had_is_named():
    names = "active_energy_imported_watthours_total", "power_angle_degrees", "own_kwh_total", "own"
    metrics = [*map(metric, names), metric("own_import_wh_total"), metric("own_export_wh_total")]
    assert lost_by_reversal(metrics) == [f"meter_{names[0]}", f"meter_{names[1]}", names[2]]
    assert of_unknown_unit(metrics) == ["own"]


async def test_corrected_values_are_exact_and_no_counter_is_below_zero(tmp_path):
    (tmp_path / "own.yaml").write_text("""
points:
  - {address: 0, metric: phase_current_amperes, labels: {phase: L1}, scale: 0.1}
  - {address: 1, metric: active_power_watts, valid: [0, 10], span: [-50, 50]}
  - {address: 2, type: f32, metric: active_energy_imported_watthours_total, scale: 1000}
  - {address: 4, metric: power_factor_ratio, scale: 0.001}
  - {address: 5, metric: active_energy_exported_watthours_total, offset: -10}
""")
    units, keys = {1: Image({0: [11, 8, 0x3F8C, 0xCCCD, 950, 3]})}, {"profile_dirs": [str(tmp_path)]}
    page = await poll(units, "own", keys, ct_ratio="15/5", reversed=True)
    assert {
        s.name.removeprefix("meter_"): s.value
        for s in page.samples
        if s.name.endswith(("es", "ts", "io", "rs_total")) and "exporter" not in s.name
    } == {
        "phase_current_amperes": 3.3,
        "active_power_watts": -90,
        "active_energy_exported_watthours_total": 3300,
        "power_factor_ratio": 0.95,
    }


async def test_a_load_takes_its_own_correction_then_its_sub_meters_then_its_meters():
    _, units = load_case("nd-multicube-modular")
    circuits = {"2": {"ct_ratio": 3}, "2.2": {"ct_ratio": 5}, "2.3": {"reversed": True}}
    page = await poll(units, "nd-multicube-modular", ct_ratio=2, circuits=circuits)
    plain = await poll(units, "nd-multicube-modular")
    for circuit, factor in {"1": 2, "2.1": 3, "2.2": 5, "2.3": -3}.items():
        watts = plain.value("meter_active_power_watts", circuit=circuit)
        assert watts and page.value("meter_active_power_watts", circuit=circuit) == factor * watts
