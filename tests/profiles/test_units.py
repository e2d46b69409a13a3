import pytest

from exporter.profiles.units import human, title
from exporter.profiles.vocabulary import READINGS, Metric


@pytest.mark.parametrize(
    ("name", "value", "words", "shown"),
    [
        ("active_power_watts", -12345.6, "Active power", "-12.35 kW"),
        ("phase_active_power_watts", -0.0, "Active power", "0 W"),
        ("apparent_power_voltamperes", 2_500_000, "Apparent power", "2.5 MVA"),
        ("active_energy_imported_watthours_total", 1234567891, "Active energy imported", "1,234,567.891 kWh"),
        ("reactive_energy_exported_varhours_total", 1e7, "Reactive energy exported", "10,000 kvarh"),
        ("active_energy_exported_watthours_total", 5e7 / 3, "Active energy exported", "16,666.666667 kWh"),
        ("line_voltage_volts", 132000.0, "Line voltage", "132,000 V"),
        ("phase_power_factor_ratio", 0.987, "Power factor", "0.987"),
        ("phase_current_thd_ratio", 0.071, "Current THD", "7.1 %"),
        ("dc_charge_imported_coulombs_total", 9000, "DC charge imported", "2.5 Ah"),
        ("run_seconds_total", 90061, "Run", "1 d 1 h"),
        ("clock_offset_seconds", -120, "Clock offset", "-2 min"),
        ("last_restart_timestamp_seconds", 86400, "Last restart time", "1970-01-02 00:00:00 UTC"),
        ("phase_loss_latched", 1, "Phase loss latched", "1"),
    ],
)
def test_a_reading_as_people_say_it(name, value, words, shown):
    assert (title(READINGS[name]), human(READINGS[name], value)) == (words, shown)


def test_a_users_own_metric_needs_no_unit():
    metric = Metric("pulses", "counter", "", "status")
    assert (title(metric), human(metric, 1234567)) == ("Pulses", "1,234,567")
