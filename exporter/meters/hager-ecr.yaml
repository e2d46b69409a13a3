title: Hager ECR380D
manual: Public register tables
make: Hager
models: [ECR380D]

blocks: [[0x1000, 0x1077], [0xB000, 0xB030], [0xB060, 0xB06B], [0xB180, 0xB197]]

settings:
  vendor: {address: 0x1000, type: text, length: 16, example: Hager}
  product: {address: 0x1010, type: text, length: 16, example: ECR380D}
  serial_number: {address: 0x1064, type: text, length: 16, example: H3800001}

identify: not known(vendor) or begins(vendor, 'Hager') or begins(product, 'ECR')
fingerprint: not known(product) or begins(product, 'ECR38')
info: {model: "{product}", serial: "{serial_number}"}

points:
  - {address: 0xB000, metric: phase_voltage_volts, each: phase, scale: 0.01}
  - {address: 0xB003, metric: line_voltage_volts, each: line, scale: 0.01}
  - {address: 0xB006, metric: frequency_hertz, scale: 0.01}
  - {address: 0xB009, type: u32, metric: phase_current_amperes, each: phase, scale: 0.001}
  - {address: 0xB00F, type: u32, metric: neutral_current_amperes, scale: 0.001}
  - {address: 0xB011, type: i32, metric: active_power_watts, scale: 10}
  - {address: 0xB013, type: i32, metric: reactive_power_vars, scale: 10}
  - {address: 0xB015, type: u32, metric: apparent_power_voltamperes, scale: 10}
  - {address: 0xB017, type: i16, metric: power_factor_ratio, scale: 0.001}
  - {address: 0xB019, type: i32, metric: phase_active_power_watts, each: phase, scale: 10}
  - {address: 0xB01F, type: i32, metric: phase_reactive_power_vars, each: phase, scale: 10}
  - {address: 0xB025, type: u32, metric: phase_apparent_power_voltamperes, each: phase, scale: 10}
  - {address: 0xB02B, type: i16, metric: phase_power_factor_ratio, each: phase, scale: 0.001}

  - type: u32
    scale: 1000
    points:
      - {address: 0xB060, metric: active_energy_imported_watthours_total}
      - {address: 0xB064, metric: active_energy_exported_watthours_total}
      - {address: 0xB180, metric: phase_active_energy_imported_watthours_total, each: phase}
      - {address: 0xB186, metric: phase_active_energy_exported_watthours_total, each: phase}
