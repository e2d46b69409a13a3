title: Saia-Burgess ALE3
manual: Public register tables
make: Saia-Burgess
models: [ALE3D5FD10C2A00, ALE3D5FD10C3A00]
factory: {note: An ALE3 detects the speed and the parity by itself}

limits: {max_registers: 20}
blocks: [[6, 13], [15, 16], [26, 32], [35, 51]]

settings:
  type_name: {address: 6, type: text, length: 8, example: ALE3D5FD10C3A00}
  serial_number: {address: 15, type: u32, missing: [0, 0xFFFFFFFF], example: 3000001}

# On another type, the second counter may be exported energy.
identify: not known(type_name) or begins(type_name, 'ALE3D')
fingerprint: known(type_name)
info: {model: "{type_name}", serial: "{serial_number}"}

points:
  - {address: 26, metric: active_tariff, valid: [0, 4], span: [1, 2]}

  # The meter keeps no total, only its two tariffs. Their sum also reads 29 and 30, which no source lists.
  - type: u32
    scale: 10
    points:
      - {address: 27, plus: 31, metric: active_energy_imported_watthours_total}
      - {address: 27, metric: tariff_active_energy_watthours_total, each: {tariff: 2}, step: 4, alias: true}

  # No power of this meter reaches the top bit, so reading it as signed is right either way.
  - each: phase
    step: 5
    points:
      - {address: 35, type: u16, metric: phase_voltage_volts}
      - {address: 36, type: u16, metric: phase_current_amperes, scale: 0.1}
      - {address: 37, type: i16, metric: phase_active_power_watts, scale: 10}
      - {address: 38, type: i16, metric: phase_reactive_power_vars, scale: 10}
      - {address: 39, type: i16, metric: phase_displacement_power_factor_ratio, scale: 0.01}

  - {address: 50, type: i16, metric: active_power_watts, scale: 10}
  - {address: 51, type: i16, metric: reactive_power_vars, scale: 10}
