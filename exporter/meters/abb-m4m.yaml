# The largest value of each type is taken for "not applicable", as on ABB's other meters.
title: ABB M4M
manual: Public register tables
make: ABB
models: [M4M 20, M4M 30]

settings:
  type_name: {address: 0x8960, type: text, length: 6}

# The meters of abb-b2x have the same energies, but their readings are a few registers off.
identify: not (known(type_name) and begins(type_name, 'B2', 'A4'))

points:
  - type: u64
    missing: 0xFFFFFFFFFFFFFFFF
    scale: 10
    points:
      - {address: 0x5000, metric: active_energy_imported_watthours_total}
      - {address: 0x5004, metric: active_energy_exported_watthours_total}
      - {address: 0x500C, metric: reactive_energy_imported_varhours_total}
      - {address: 0x5010, metric: reactive_energy_exported_varhours_total}
      - {address: 0x5170, metric: tariff_active_energy_watthours_total, each: {tariff: 6}}
      - {address: 0x5190, metric: tariff_active_energy_exported_watthours_total, each: {tariff: 6}}
      - {address: 0x5460, metric: phase_active_energy_imported_watthours_total, each: phase}
      - {address: 0x546C, metric: phase_active_energy_exported_watthours_total, each: phase}

  - type: u32
    missing: 0xFFFFFFFF
    points:
      - {address: 0x5B02, metric: phase_voltage_volts, each: phase, scale: 0.1}
      - {address: 0x5B08, metric: line_voltage_volts, each: line, scale: 0.1}
      - {address: 0x5B10, metric: phase_current_amperes, each: phase, scale: 0.01}
      - {address: 0x5B16, metric: neutral_current_amperes, scale: 0.01}

  - type: i32
    missing: 0x7FFFFFFF
    scale: 0.01
    points:
      - {address: 0x5B1A, metric: active_power_watts}
      - {address: 0x5B1C, metric: phase_active_power_watts, each: phase}
      - {address: 0x5B22, metric: reactive_power_vars}
      - {address: 0x5B24, metric: phase_reactive_power_vars, each: phase}
      - {address: 0x5B2A, metric: apparent_power_voltamperes}
      - {address: 0x5B2C, metric: phase_apparent_power_voltamperes, each: phase}

  - {address: 0x5B32, type: u16, missing: 0xFFFF, metric: frequency_hertz, scale: 0.01}
  - {address: 0x5B40, type: i16, missing: 0x7FFF, metric: power_factor_ratio, scale: 0.001}
  - {address: 0x5B41, type: i16, missing: 0x7FFF, metric: phase_power_factor_ratio, each: phase, scale: 0.001}
