title: Schneider Electric iEM3000
manual: Public register tables, and a recording of an iEM3255
make: Schneider Electric
models: [iEM3150, iEM3155, iEM3250, iEM3255]
recorded: [iEM3255]
factory: {baud: 19200, parity: even, stop_bits: 1, unit: 1}

limits: {max_registers: 64}
blocks:
  [[29, 88], [129, 130], [1636, 1636], [2999, 3110], [3203, 3242], [3517, 3552], [4190, 4190], [4195, 4210]]

# A register that a model lacks holds the filler 0xFFC0, 0x0000, which as a float is NaN.
settings:
  model_name: {address: 49, type: text, length: 20, example: iEM3155}
  serial_number: {address: 129, type: u32, missing: [0, 0xFFC00000, 0xFFFFFFFF], example: 23155001}
  firmware: {address: 1636, missing: [0, 0xFFC0, 0xFFFF], example: 13007}

values:
  is_basic: known(model_name) and begins(model_name, 'iEM3150', 'iEM3250', 'iEM3350')

# The meters of schneider-pm5000 have these readings in the same places.
identify: not known(model_name) or begins(model_name, 'iEM', 'PM21', 'PM22', 'PM32', 'PM5', 'EM64')
fingerprint: begins(model_name, 'iEM3')
info:
  model: "{model_name}"
  serial: "{serial_number}"
  firmware: "{firmware // 10000}.{firmware // 1000 % 10}.{firmware % 1000:03}"

points:
  - type: f32
    missing: 0x80008000
    points:
      - {address: 2999, metric: phase_current_amperes, each: phase}
      - {address: 3009, metric: average_current_amperes}
      - {address: 3019, metric: line_voltage_volts, each: line}
      - {address: 3025, metric: average_line_voltage_volts}
      - {address: 3027, metric: phase_voltage_volts, each: phase}
      - {address: 3035, metric: average_phase_voltage_volts}
      - {address: 3053, metric: phase_active_power_watts, each: phase, scale: 1000}
      - {address: 3059, metric: active_power_watts, scale: 1000}
      - {address: 3067, metric: reactive_power_vars, scale: 1000, when: not is_basic}
      - {address: 3075, metric: apparent_power_voltamperes, scale: 1000, when: not is_basic}
      # The register runs from -2 to 2, so as to tell the quadrant too.
      - address: 3083
        metric: power_factor_ratio
        valid: [-2, 2]
        value: 2 - raw if raw > 1 else -2 - raw if raw < -1 else raw
      - {address: 3109, metric: frequency_hertz}

  - type: i64
    missing: [0x8000000000000000, 0xFFC00000FFC00000, 0x0000FFC00000FFC0]
    points:
      - {address: 3203, metric: active_energy_imported_watthours_total}
      - {address: 3517, metric: phase_active_energy_imported_watthours_total, each: phase}
      - when: not is_basic
        points:
          - {address: 3207, metric: active_energy_exported_watthours_total}
          - {address: 3219, metric: reactive_energy_imported_varhours_total}
          - {address: 3223, metric: reactive_energy_exported_varhours_total}
          - {address: 4195, metric: tariff_active_energy_watthours_total, each: {tariff: 4}}

  # 0 means that tariffs are off.
  - {address: 4190, metric: active_tariff, missing: [0, 0xFFC0, 0xFFFF], valid: [1, 4], when: not is_basic}
