title: Eastron SDM230
manual: Eastron's SDM230 and SDM230-2T protocols
make: Eastron
models: [SDM230, SDM230-2T]
backed_by: manual
recorded: [SDM230]
factory: {baud: 2400, note: The SDM230-2T starts at 9600 baud without parity}

# An Eastron may miss a request that follows a reply at once. The -2T gives at most 60 registers.
limits: {max_registers: 60, unit_gap: 100ms}
table: input
paired: [[0x00, 0x109], [0x1314, 0x131F]]
blocks: [[0x00, 0x4F], [0x54, 0x5F], [0x102, 0x109], [0x1314, 0x1317], [0x131C, 0x131F]]

settings:
  serial_number: {table: holding, address: 0xFC00, type: u32, missing: [0, 0xFFFFFFFF], example: 21230001}
  code: {table: holding, address: 0xFC02, missing: [0, 0xFFFF]}
  by_tariff: {address: 0x1314, type: f32, count: 2, example: [1, 1]}
  total: {address: 0x48, type: f32, example: 2}

values:
  # A meter without tariffs refuses them, or gives zeros.
  has_tariffs: known(by_tariff) and by_tariff[1] + by_tariff[2] > 0

# These are three-phase meters, whose first phase would be served as their total.
identify: not known(code) or code not in [0x70, 0x79, 0x84, 0x89]
fingerprint: has_tariffs and abs(by_tariff[1] + by_tariff[2] - total) <= total / 100
info: {serial: "{serial_number}"}

points:
  - type: f32
    labels: {phase: L1}
    points:
      - {address: 0x00, metric: phase_voltage_volts}
      - {address: 0x06, metric: phase_current_amperes}
      - {address: 0x0C, metric: phase_active_power_watts}
      - {address: 0x12, metric: phase_apparent_power_voltamperes}
      - {address: 0x18, metric: phase_reactive_power_vars}
      - {address: 0x1E, metric: phase_power_factor_ratio}
      - {address: 0x102, metric: phase_current_demand_amperes}
      - {address: 0x108, metric: phase_current_demand_max_amperes}

  # The one phase is also the total.
  - type: f32
    alias: true
    points:
      - {address: 0x0C, metric: active_power_watts}
      - {address: 0x12, metric: apparent_power_voltamperes}
      - {address: 0x18, metric: reactive_power_vars}
      - {address: 0x1E, metric: power_factor_ratio}

  - type: f32
    points:
      - {address: 0x46, metric: frequency_hertz}
      - {address: 0x48, metric: active_energy_imported_watthours_total, scale: 1000}
      - {address: 0x4A, metric: active_energy_exported_watthours_total, scale: 1000}
      - {address: 0x4C, metric: reactive_energy_imported_varhours_total, scale: 1000}
      - {address: 0x4E, metric: reactive_energy_exported_varhours_total, scale: 1000}
      - {address: 0x58, metric: active_power_demand_watts}
      - {address: 0x5A, metric: active_power_demand_max_watts}
      - {address: 0x5C, metric: active_power_exported_demand_watts}
      - {address: 0x5E, metric: active_power_exported_demand_max_watts}

  - type: f32
    when: has_tariffs
    each: {tariff: 2}
    scale: 1000
    points:
      - {address: 0x1314, metric: tariff_active_energy_watthours_total}
      - {address: 0x131C, metric: tariff_active_energy_exported_watthours_total}
