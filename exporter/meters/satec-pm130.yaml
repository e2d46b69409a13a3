title: SATEC PM130 PLUS and EM133
manual: Public register tables
make: SATEC
models: [PM130 PLUS, EM133]

limits: {mirrored: true}
order: CDAB
blocks: [[246, 246], [2304, 2305], [2390, 2390], [13952, 13987], [14012, 14017], [14336, 14361],
         [14464, 14485], [14720, 14753], [0xB400, 0xB401], [0xB404, 0xB40B]]

settings:
  readings_are_floats: {address: 246, bit: 0, bit_count: 2, valid: [0, 1], example: 0}
  energies_are_floats: {address: 246, bit: 4, bit_count: 2, valid: [0, 1], example: 0}
  wiring: {address: 2304, example: 1}
  pt_tenths: {address: 2305, valid: [10, 65535], example: 10}
  is_fine: {address: 2390, valid: [0, 1], example: 1}
  serial_number: {address: 0xB400, type: u32, missing: [0, 0xFFFFFFFF], example: 1130001}
  model_name: {address: 0xB404, type: text, length: 8, order: BADC, example: PM130EH}

values:
  volts: 0.1 if is_fine and pt_tenths == 10 else 1
  amperes: 0.01 if is_fine else 1
  watts: 1 if is_fine and pt_tenths == 10 else 1000
  # A PM130P counts none, and the unit of an EM133's is not known.
  has_energy: not (known(model_name) and ('PM130P' in model_name or 'EM13' in model_name))

# These have the same addresses, but other units.
identify: not (known(model_name) and ('Multi-Mon' in model_name or 'BFM' in model_name))
fingerprint: not known(model_name) or 'PM13' in model_name or 'EM13' in model_name
info: {model: "{model_name}", serial: "{serial_number}"}

points:
  - type: i32
    when: not readings_are_floats
    points: &readings
      # In other wirings these three are between phases.
      - {address: 13952, metric: phase_voltage_volts, each: phase, scale: volts, when: "wiring in [1, 5, 8]"}
      - {address: 13958, metric: phase_current_amperes, each: phase, scale: amperes}
      - {address: 13964, metric: phase_active_power_watts, each: phase, scale: watts}
      - {address: 13970, metric: phase_reactive_power_vars, each: phase, scale: watts}
      - {address: 13976, metric: phase_apparent_power_voltamperes, each: phase, scale: watts}
      - {address: 13982, metric: phase_power_factor_ratio, each: phase, scale: 0.001}
      - {address: 14012, metric: line_voltage_volts, each: line, scale: volts}
      - {address: 14336, metric: active_power_watts, scale: watts}
      - {address: 14338, metric: reactive_power_vars, scale: watts}
      - {address: 14340, metric: apparent_power_voltamperes, scale: watts}
      - {address: 14342, metric: power_factor_ratio, scale: 0.001}
      - {address: 14466, metric: neutral_current_amperes, scale: amperes}
      - {address: 14468, metric: frequency_hertz, scale: 0.01}
  - {type: f32, when: readings_are_floats, points: *readings}

  - type: u32
    when: has_energy and not energies_are_floats
    points: &energies
      - {address: 14720, metric: active_energy_imported_watthours_total, scale: 1000}
      - {address: 14722, metric: active_energy_exported_watthours_total, scale: 1000}
      - {address: 14728, metric: reactive_energy_imported_varhours_total, scale: 1000}
      - {address: 14730, metric: reactive_energy_exported_varhours_total, scale: 1000}
      - {address: 14736, metric: apparent_energy_voltamperehours_total, scale: 1000}
  - {type: f32, when: has_energy and energies_are_floats, points: *energies}
