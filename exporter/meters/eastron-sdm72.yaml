title: Eastron SDM72D-M
manual: Eastron's SDM72D-M V2 manual 1.1
make: Eastron
models: [SDM72D-M]
backed_by: manual
factory: {baud: 9600, parity: none, stop_bits: 1, unit: 1}

# An Eastron may miss a request that follows its reply at once.
limits: {max_registers: 60, unit_gap: 100ms}
table: input
paired: [[0x00, 0xE1]]
# Taken to be those of the SDM630.
blocks: [[0x00, 0x4B], [0xC8, 0xE1]]

settings:
  serial_number: {table: holding, address: 0xFC00, type: u32, missing: [0, 0xFFFFFFFF], example: 21072001}
  code: {table: holding, address: 0xFC02, missing: [0, 0xFFFF], example: 0x89}

values:
  is_version_1: known(code) and code == 0x84

identify: not known(code) or code in [0x84, 0x89]
fingerprint: known(code)
info: {serial: "{serial_number}"}

points:
  - type: f32
    points:
      - {address: 0x34, metric: active_power_watts}
      - {address: 0x48, metric: active_energy_imported_watthours_total, scale: 1000}
      - {address: 0x4A, metric: active_energy_exported_watthours_total, scale: 1000}

  - type: f32
    when: not is_version_1
    points:
      - {address: 0x00, metric: phase_voltage_volts, each: phase}
      - {address: 0x06, metric: phase_current_amperes, each: phase}
      - {address: 0x0C, metric: phase_active_power_watts, each: phase}
      - {address: 0x12, metric: phase_apparent_power_voltamperes, each: phase}
      - {address: 0x18, metric: phase_reactive_power_vars, each: phase}
      - {address: 0x1E, metric: phase_power_factor_ratio, each: phase}
      - {address: 0x38, metric: apparent_power_voltamperes}
      - {address: 0x3C, metric: reactive_power_vars}
      - {address: 0x3E, metric: power_factor_ratio}
      - {address: 0x46, metric: frequency_hertz}
      - {address: 0xC8, metric: line_voltage_volts, each: line}
      - {address: 0xE0, metric: neutral_current_amperes}
