# For the device in its three-phase profile.
title: Shelly Pro 3EM
manual: Public register tables
make: Shelly
models: [Pro 3EM]
factory: {note: A Shelly's Modbus TCP is off until it is enabled}

table: input
order: CDAB

settings:
  mac: {address: 0, type: text, length: 6, example: A1B2C3D4E5F6}
  model_name: {address: 6, type: text, length: 10, example: SPEM-003CEBEU}

info: {model: "{model_name}", serial: "{mac}"}

points:
  - type: f32
    points:
      - {address: 1007, metric: neutral_current_amperes}
      - {address: 1013, metric: active_power_watts}
      - {address: 1015, metric: apparent_power_voltamperes}
      - {address: 1033, metric: frequency_hertz, missing: 0}  # of L1
      - {address: 1162, metric: active_energy_imported_watthours_total}
      - {address: 1164, metric: active_energy_exported_watthours_total}

  - type: f32
    each: phase
    step: 20
    points:
      - {address: 1020, metric: phase_voltage_volts}
      - {address: 1022, metric: phase_current_amperes}
      - {address: 1024, metric: phase_active_power_watts}
      - {address: 1026, metric: phase_apparent_power_voltamperes}
      - {address: 1028, metric: phase_power_factor_ratio}
      - {address: 1182, metric: phase_active_energy_imported_watthours_total}
      - {address: 1184, metric: phase_active_energy_exported_watthours_total}
