title: Inepro PRO380, WAGO 879-30x0 and KDK PRO20
manual: Public register tables
make: Inepro
models: [PRO380-Mod, Solar-Log PRO380-Mod, WAGO 879-30x0, KDK PRO20]
factory: {baud: 9600, parity: even, stop_bits: 1, unit: 1}

blocks: [[0x4000, 0x4001], [0x4007, 0x4008], [0x401F, 0x4020], [0x5000, 0x5031], [0x6000, 0x6047]]

options:
  firmware:
    choices: [current, old-kdk]
    default: current
    help: Old KDK firmware leaves its CT ratio out of currents and powers. With old-kdk it is read and applied.

settings:
  serial_number: {address: 0x4000, type: u32, missing: [0, 0xFFFFFFFF], example: 19380001}
  release: {address: 0x4007, type: f32, missing: 0, example: 2.18}
  ct_primary: {address: 0x401F, example: 200}
  ct_secondary: {address: 0x4020, example: 5}

values:
  ct: ct_primary / ct_secondary

info: {firmware: "{release}", serial: "{serial_number}"}

points:
  - type: f32
    points:
      - {address: 0x5002, metric: phase_voltage_volts, each: phase}
      - {address: 0x5008, metric: frequency_hertz}
      - {address: 0x500C, metric: phase_current_amperes, each: phase, when: firmware == 'current'}
      - {address: 0x500C, metric: phase_current_amperes, each: phase, when: firmware == 'old-kdk', scale: ct}
      - {address: 0x502A, metric: power_factor_ratio}
      - {address: 0x502C, metric: phase_power_factor_ratio, each: phase}

  - type: f32
    when: firmware == 'current'
    scale: 1000
    points: &powers
      - {address: 0x5012, metric: active_power_watts}
      - {address: 0x5014, metric: phase_active_power_watts, each: phase}
      - {address: 0x501A, metric: reactive_power_vars}
      - {address: 0x501C, metric: phase_reactive_power_vars, each: phase}
      - {address: 0x5022, metric: apparent_power_voltamperes}
      - {address: 0x5024, metric: phase_apparent_power_voltamperes, each: phase}
  - {type: f32, when: firmware == 'old-kdk', scale: 1000 * ct, points: *powers}

  - type: f32
    scale: 1000
    points:
      - {address: 0x600C, metric: active_energy_imported_watthours_total}
      - {address: 0x600E, metric: tariff_active_energy_watthours_total, each: {tariff: 2}}
      - {address: 0x6012, metric: phase_active_energy_imported_watthours_total, each: phase}
      - {address: 0x6018, metric: active_energy_exported_watthours_total}
      - {address: 0x601A, metric: tariff_active_energy_exported_watthours_total, each: {tariff: 2}}
      - {address: 0x601E, metric: phase_active_energy_exported_watthours_total, each: phase}
      - {address: 0x6030, metric: reactive_energy_imported_varhours_total}
      - {address: 0x6032, metric: tariff_reactive_energy_varhours_total, each: {tariff: 2}}
      - {address: 0x6036, metric: phase_reactive_energy_imported_varhours_total, each: phase}
      - {address: 0x603C, metric: reactive_energy_exported_varhours_total}
      - {address: 0x603E, metric: tariff_reactive_energy_exported_varhours_total, each: {tariff: 2}}
      - {address: 0x6042, metric: phase_reactive_energy_exported_varhours_total, each: phase}
