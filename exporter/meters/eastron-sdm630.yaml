title: Eastron SDM630
manual: Eastron's SDM630 protocol 1.8
make: Eastron
models: [SDM630, SDM630MCT]
backed_by: manual
recorded: [SDM630]
factory: {baud: 9600, parity: none, stop_bits: 1, unit: 1}

# An Eastron may miss a request that follows its reply at once.
limits: {max_registers: 80, unit_gap: 100ms}
table: input
paired: [[0x00, 0x17D]]
blocks: [[0x00, 0x4F], [0x50, 0x6B], [0xC8, 0x10D], [0x14E, 0x17D]]

settings:
  serial_number: {table: holding, address: 0xFC00, type: u32, missing: [0, 0xFFFFFFFF], example: 21630001}
  code: {table: holding, address: 0xFC02, missing: [0, 0xFFFF], example: 0x70}  # 0 on early meters

values:
  is_sdm72: known(code) and code == 0x89

# The first SDM72 has only three of these readings.
identify: not known(code) or code != 0x84
info: {serial: "{serial_number}"}

points:
  - type: f32
    points:
      - {address: 0x00, metric: phase_voltage_volts, each: phase}
      - {address: 0x06, metric: phase_current_amperes, each: phase}
      - {address: 0x0C, metric: phase_active_power_watts, each: phase}
      - {address: 0x12, metric: phase_apparent_power_voltamperes, each: phase}
      - {address: 0x18, metric: phase_reactive_power_vars, each: phase}
      - {address: 0x1E, metric: phase_power_factor_ratio, each: phase}
      - {address: 0x34, metric: active_power_watts}
      - {address: 0x38, metric: apparent_power_voltamperes}
      - {address: 0x3C, metric: reactive_power_vars}
      - {address: 0x3E, metric: power_factor_ratio}
      - {address: 0x46, metric: frequency_hertz}
      - {address: 0x48, metric: active_energy_imported_watthours_total, scale: 1000}
      - {address: 0x4A, metric: active_energy_exported_watthours_total, scale: 1000}
      - {address: 0xC8, metric: line_voltage_volts, each: line}
      - {address: 0xE0, metric: neutral_current_amperes}

  - type: f32
    when: not is_sdm72
    points:
      - {address: 0x4C, metric: reactive_energy_imported_varhours_total, scale: 1000}
      - {address: 0x4E, metric: reactive_energy_exported_varhours_total, scale: 1000}
      - {address: 0x50, metric: apparent_energy_voltamperehours_total, scale: 1000}
      - {address: 0x54, metric: active_power_demand_watts}  # imported less exported
      - {address: 0x56, metric: active_power_demand_max_watts}
      - {address: 0x64, metric: apparent_power_demand_voltamperes}
      - {address: 0x66, metric: apparent_power_demand_max_voltamperes}
      - {address: 0xEA, metric: phase_voltage_thd_ratio, each: phase, scale: 0.01}
      - {address: 0xF0, metric: phase_current_thd_ratio, each: phase, scale: 0.01}
      - {address: 0x102, metric: phase_current_demand_amperes, each: phase}
      - {address: 0x108, metric: phase_current_demand_max_amperes, each: phase}
      - {address: 0x15A, metric: phase_active_energy_imported_watthours_total, each: phase, scale: 1000}
      - {address: 0x160, metric: phase_active_energy_exported_watthours_total, each: phase, scale: 1000}
      - {address: 0x16C, metric: phase_reactive_energy_imported_varhours_total, each: phase, scale: 1000}
      - {address: 0x172, metric: phase_reactive_energy_exported_varhours_total, each: phase, scale: 1000}
