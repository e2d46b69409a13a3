title: B+G DS100 and DEM4A
manual: Public register tables
make: B+G
models: [DS100, DEM4A]

points:
  - type: u32
    scale: 10
    points:
      - {address: 0x10E, metric: active_energy_imported_watthours_total}
      - {address: 0x118, metric: active_energy_exported_watthours_total}
      - {address: 0x50A, metric: phase_active_energy_imported_watthours_total, each: phase, step: 100}
      - {address: 0x514, metric: phase_active_energy_exported_watthours_total, each: phase, step: 100}

  - {address: 0x400, type: u32, metric: phase_voltage_volts, each: phase, scale: 0.001}
  - {address: 0x406, type: u32, metric: line_voltage_volts, each: line, scale: 0.001}
  - {address: 0x410, type: i32, metric: phase_current_amperes, each: phase, scale: 0.001}
  - {address: 0x416, type: i32, metric: neutral_current_amperes, scale: 0.001}
  - {address: 0x41A, type: i32, metric: phase_active_power_watts, each: phase}
  - {address: 0x420, type: i32, metric: active_power_watts}
  - {address: 0x422, type: u32, metric: phase_apparent_power_voltamperes, each: phase}
  - {address: 0x428, type: u32, metric: apparent_power_voltamperes}
  - {address: 0x42A, type: i32, metric: phase_reactive_power_vars, each: phase}
  - {address: 0x430, type: i32, metric: reactive_power_vars}
  - {address: 0x435, type: u16, metric: frequency_hertz, scale: 0.1}
  - {address: 0x436, type: i16, metric: phase_power_factor_ratio, each: phase, scale: 0.001}
  - {address: 0x439, type: i16, metric: power_factor_ratio, scale: 0.001}
