title: Algodue UEM, Phoenix EEM-EM3xx and Finder 7E.78
manual: Public register tables
make: Algodue
models: [UEM, Phoenix Contact EEM-EM3xx, Finder 7E.78]

table: input
blocks: [[0x1000, 0x103B], [0x1100, 0x114F]]

settings:
  serial_number: {table: holding, address: 0x0500, type: text, length: 5, example: A1B2C30001}

info: {serial: "{serial_number}"}

points:
  - type: f32
    points:
      - {address: 0x1000, metric: phase_voltage_volts, each: phase}
      - {address: 0x1006, metric: line_voltage_volts, each: line}
      - {address: 0x100E, metric: phase_current_amperes, each: phase}
      - {address: 0x1014, metric: neutral_current_amperes}
      - {address: 0x1018, metric: phase_power_factor_ratio, each: phase}
      - {address: 0x101E, metric: power_factor_ratio}
      - {address: 0x1020, metric: phase_active_power_watts, each: phase}
      - {address: 0x1026, metric: active_power_watts}
      - {address: 0x1028, metric: phase_apparent_power_voltamperes, each: phase}
      - {address: 0x102E, metric: apparent_power_voltamperes}
      - {address: 0x1030, metric: phase_reactive_power_vars, each: phase}
      - {address: 0x1036, metric: reactive_power_vars}
      - {address: 0x1038, metric: frequency_hertz}
      - {address: 0x1100, metric: phase_active_energy_imported_watthours_total, each: phase}
      - {address: 0x1106, metric: active_energy_imported_watthours_total}
      - {address: 0x1108, metric: phase_active_energy_exported_watthours_total, each: phase}
      - {address: 0x110E, metric: active_energy_exported_watthours_total}
