title: Carlo Gavazzi EM530 and EM540
manual: Public register tables
make: Carlo Gavazzi
models: [EM530, EM540]

limits: {max_registers: 20}
table: input
order: CDAB

settings:
  # In a longer read, this register is a part of a reading.
  code: {address: 0x0B, alone: true, missing: 0, example: 1760}

identify: not known(code) or 1744 <= code <= 1763
fingerprint: known(code)

points:
  - type: i32
    missing: 0x7FFFFFFF  # overflow
    points:
      - {address: 0x00, metric: phase_voltage_volts, each: phase, scale: 0.1}
      - {address: 0x06, metric: line_voltage_volts, each: line, scale: 0.1}
      - {address: 0x0C, metric: phase_current_amperes, each: phase, scale: 0.001}
      - {address: 0x12, metric: phase_active_power_watts, each: phase, scale: 0.1}
      - {address: 0x18, metric: phase_apparent_power_voltamperes, each: phase, scale: 0.1}
      - {address: 0x1E, metric: phase_reactive_power_vars, each: phase, scale: 0.1}
      - {address: 0x28, metric: active_power_watts, scale: 0.1}
      - {address: 0x2A, metric: apparent_power_voltamperes, scale: 0.1}
      - {address: 0x2C, metric: reactive_power_vars, scale: 0.1}
      - {address: 0x34, metric: active_energy_imported_watthours_total, scale: 100}
      - {address: 0x36, metric: reactive_energy_imported_varhours_total, scale: 100}
      - {address: 0x40, metric: phase_active_energy_imported_watthours_total, each: phase, scale: 100}
      - {address: 0x4E, metric: active_energy_exported_watthours_total, scale: 100}
      - {address: 0x50, metric: reactive_energy_exported_varhours_total, scale: 100}

  - type: i16
    missing: 0x7FFF  # no power factor or frequency is this large
    points:
      - {address: 0x2E, metric: phase_power_factor_ratio, each: phase, scale: 0.001}
      - {address: 0x31, metric: power_factor_ratio, scale: 0.001}
      - {address: 0x33, metric: frequency_hertz, scale: 0.1}
