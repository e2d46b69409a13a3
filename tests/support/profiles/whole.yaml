title: A whole meter, with a serial number and a trip counter
settings:
  serial_number: {address: 900, missing: 0}
info: {serial: "{serial_number}"}
points:
  - {address: 0, metric: phase_voltage_volts, labels: {phase: L1}}
  - {address: 1, metric: frequency_hertz}
  - {address: 2, type: i16, metric: power_factor_ratio, scale: 0.001}
  - {address: 3, type: i16, metric: active_power_watts}
  - {address: 100, type: u32, metric: active_energy_imported_watthours_total}
  - {address: 102, type: u32, metric: active_energy_exported_watthours_total}
  - {address: 200, type: u32, metric: partial_active_energy_imported_watthours_total}
