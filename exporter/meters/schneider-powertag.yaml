# Each tag is a unit of its own behind the gateway.
title: Schneider Electric PowerTag Energy
manual: Schneider's DOCA0241EN-06 and DOCA0157EN-01
make: Schneider Electric
models: [PowerTag Energy 63 A, PowerTag Energy 250 A, PowerTag Energy 630 A, PowerTag QO, PowerTag Rope]
backed_by: manual

settings:
  reference: {address: 0x7954, type: text, length: 16, example: A9MEM1580}
  firmware: {address: 0x7964, type: text, length: 6, example: 001.003.002}
  serial_number: {address: 0x7970, type: text, length: 10, example: RN21010001}
  # The larger tags keep their totals in another place. Register 3203 is imported plus exported.
  small_total: {address: 0x1394, type: i64, missing: 0x8000000000000000, example: 1}
  large_total: {address: 0x0C87, type: i64, missing: 0x8000000000000000}

values:
  is_large: known(large_total) and (not known(small_total) or (small_total == 0 and large_total > 0))

# Other Schneider meters have their powers here too, but in kilowatts.
identify: known(reference)
info: {model: "{reference}", firmware: "{firmware}", serial: "{serial_number}"}

points:
  - type: f32
    points:
      - {address: 2999, metric: phase_current_amperes, each: phase}
      - {address: 3005, metric: neutral_current_amperes}
      - {address: 3019, metric: line_voltage_volts, each: line}
      - {address: 3027, metric: phase_voltage_volts, each: phase}
      - {address: 3053, metric: phase_active_power_watts, each: phase}
      - {address: 3059, metric: active_power_watts}
      - {address: 3061, metric: phase_reactive_power_vars, each: phase}
      - {address: 3067, metric: reactive_power_vars}
      - {address: 3069, metric: phase_apparent_power_voltamperes, each: phase}
      - {address: 3075, metric: apparent_power_voltamperes}
      - {address: 3109, metric: frequency_hertz}
      - valid: [-2, 2]
        value: 2 - raw if raw > 1 else -2 - raw if raw < -1 else raw
        points:
          - {address: 3077, metric: phase_power_factor_ratio, each: phase}
          - {address: 3083, metric: power_factor_ratio}

  - type: i64
    missing: 0x8000000000000000
    when: is_large
    points:
      - {address: 0x0C87, metric: active_energy_imported_watthours_total}
      - {address: 0x0C8B, metric: active_energy_exported_watthours_total}

  - type: i64
    missing: 0x8000000000000000
    when: not is_large
    points:
      - {address: 0x1394, metric: active_energy_imported_watthours_total}
      - {address: 0x139C, metric: active_energy_exported_watthours_total}
      - {address: 0x13BC, metric: phase_active_energy_imported_watthours_total, each: phase, step: 0x28}
      - {address: 0x13C4, metric: phase_active_energy_exported_watthours_total, each: phase, step: 0x28}
      - {address: 0x143C, metric: reactive_energy_imported_varhours_total}
      - {address: 0x144C, metric: reactive_energy_exported_varhours_total}
      - {address: 0x14F8, metric: apparent_energy_voltamperehours_total}
