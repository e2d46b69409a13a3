# The EM24-E1, on Ethernet, has the map of gavazzi-em340.
title: Carlo Gavazzi EM24 on RS-485
manual: Carlo Gavazzi's EM24 protocol V4R0
make: Carlo Gavazzi
models: [EM24-DIN]
backed_by: manual

limits: {max_registers: 11, mirrored: true}
table: input
order: CDAB
blocks: [[0x00, 0x67], [0x1300, 0x1306]]

settings:
  # In a longer read, this register is a part of a reading.
  code: {address: 0x0B, alone: true, missing: 0, example: 71}
  serial_number: {address: 0x1300, type: text, length: 7, example: BN0240001}

identify: not known(code) or 71 <= code <= 73
fingerprint: known(code)
info: {serial: "{serial_number}"}

points:
  - type: i32
    missing: 0x7FFFFFFF
    valid: [-2147483648, 0x7FFEFFFF]  # a high word of 0x7FFF is an overflow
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
      - {address: 0x2E, metric: active_power_demand_watts, scale: 0.1}
      - {address: 0x30, metric: apparent_power_demand_voltamperes, scale: 0.1}
      - {address: 0x38, metric: active_power_demand_max_watts, scale: 0.1}
      - {address: 0x3A, metric: apparent_power_demand_max_voltamperes, scale: 0.1}
      - {address: 0x3E, metric: active_energy_imported_watthours_total, scale: 100}
      - {address: 0x40, metric: reactive_energy_imported_varhours_total, scale: 100}
      - {address: 0x46, metric: phase_active_energy_imported_watthours_total, each: phase, scale: 100}
      - {address: 0x4C, metric: tariff_active_energy_watthours_total, each: {tariff: 4}, scale: 100}
      - {address: 0x5C, metric: active_energy_exported_watthours_total, scale: 100}
      - {address: 0x5E, metric: reactive_energy_exported_varhours_total, scale: 100}

  - type: i16
    missing: 0x7FFF
    points:
      - {address: 0x32, metric: phase_power_factor_ratio, each: phase, scale: 0.001}
      - {address: 0x35, metric: power_factor_ratio, scale: 0.001}
      - {address: 0x37, metric: frequency_hertz, scale: 0.1}

  - {address: 0x0301, alone: true, metric: active_tariff, valid: [0, 3], offset: 1}
