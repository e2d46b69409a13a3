# The largest value of each type means "not applicable".
title: ABB B21, B23, B24, A43 and A44
manual: Public register tables
make: ABB
models: [B21, B23, B24, A43, A44]

blocks: [[0x5000, 0x5007], [0x500C, 0x5013], [0x5460, 0x5477], [0x5484, 0x549B], [0x5B00, 0x5B2C],
         [0x5B3A, 0x5B3D], [0x8900, 0x8901], [0x8908, 0x890F], [0x8960, 0x8965]]

settings:
  serial_number: {address: 0x8900, type: u32, missing: [0, 0xFFFFFFFF], example: 1023001}
  firmware: {address: 0x8908, type: text, length: 8, example: B1.24.0}
  type_name: {address: 0x8960, type: text, length: 6, example: B23 312-100}

values:
  is_b21: known(type_name) and begins(type_name, 'B21')
  is_listed: is_b21 or 'B23' in type_name or 'B24' in type_name or 'A43' in type_name or 'A44' in type_name

# Only a device that names another type is turned away.
identify: not known(type_name) or is_listed
# An EV3 gives no type. It has these addresses, but counts energy in other units.
fingerprint: is_listed
info: {model: "{type_name}", firmware: "{firmware}", serial: "{serial_number}"}

points:
  - type: u64
    missing: 0xFFFFFFFFFFFFFFFF
    scale: 10
    points:
      - {address: 0x5000, metric: active_energy_imported_watthours_total}
      - {address: 0x5004, metric: active_energy_exported_watthours_total}
      - {address: 0x500C, metric: reactive_energy_imported_varhours_total}
      - {address: 0x5010, metric: reactive_energy_exported_varhours_total}
      - each: phase
        when: not is_b21
        points:
          - {address: 0x5460, metric: phase_active_energy_imported_watthours_total}
          - {address: 0x546C, metric: phase_active_energy_exported_watthours_total}
          - {address: 0x5484, metric: phase_reactive_energy_imported_varhours_total}
          - {address: 0x5490, metric: phase_reactive_energy_exported_varhours_total}

  - type: u32
    missing: 0xFFFFFFFF
    points:
      - {address: 0x5B06, metric: line_voltage_volts, each: line, scale: 0.1, when: not is_b21}
      - {address: 0x5B12, metric: neutral_current_amperes, scale: 0.01, when: not is_b21}

  - type: i32
    missing: 0x7FFFFFFF
    scale: 0.01
    points:
      - {address: 0x5B14, metric: active_power_watts}
      - {address: 0x5B1C, metric: reactive_power_vars}
      - {address: 0x5B24, metric: apparent_power_voltamperes}

  - {address: 0x5B2C, type: u16, missing: 0xFFFF, metric: frequency_hertz, scale: 0.01}
  - {address: 0x5B3A, type: i16, missing: 0x7FFF, metric: power_factor_ratio, scale: 0.001}

  - each: phase
    when: phase == 1 or not is_b21
    scale: 0.01
    points:
      - {address: 0x5B00, type: u32, missing: 0xFFFFFFFF, metric: phase_voltage_volts, scale: 0.1}
      - {address: 0x5B0C, type: u32, missing: 0xFFFFFFFF, metric: phase_current_amperes}
      - {address: 0x5B16, type: i32, missing: 0x7FFFFFFF, metric: phase_active_power_watts}
      - {address: 0x5B1E, type: i32, missing: 0x7FFFFFFF, metric: phase_reactive_power_vars}
      - {address: 0x5B26, type: i32, missing: 0x7FFFFFFF, metric: phase_apparent_power_voltamperes}
      - {address: 0x5B3B, type: i16, missing: 0x7FFF, metric: phase_power_factor_ratio, scale: 0.001}
