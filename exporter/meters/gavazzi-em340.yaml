title: Carlo Gavazzi EM330, EM340 and EM24-E1
manual: Carlo Gavazzi's EM300/ET300 protocol 2.6
make: Carlo Gavazzi
models: [EM330, EM340, EM341, ET330, ET340, EM24-E1]
backed_by: manual

# The protocol gives both 20 and 50.
limits: {max_registers: 20}
table: input
order: CDAB
blocks: [[0x00, 0x91], [0x5000, 0x5006]]

settings:
  # In a longer read, this register is a part of a reading.
  code: {address: 0x0B, alone: true, missing: 0, example: 341}
  serial_number: {address: 0x5000, type: text, length: 7, example: KY1340001}

values:
  is_et: known(code) and code in [335, 336, 345]
  is_em540: known(code) and 1744 <= code <= 1763
  model: >-
    'EM330' if code in [331, 332] else 'ET330' if code in [335, 336] else 'EM340' if code == 341 else
    'ET340' if code == 345 else 'EM341' if code == 346 else 'EM24-E1' if 1648 <= code <= 1653 else ''

# These are the RS-485 EM24 and the single-phase meters, which have other maps.
identify: not known(code) or code not in [71, 72, 73, 101, 102, 103, 104, 114, 120, 121]
fingerprint: not known(code) or model != ''
info: {model: "{model}", serial: "{serial_number}"}

points:
  - type: i32
    missing: 0x7FFFFFFF  # overflow
    points:
      - {address: 0x00, metric: phase_voltage_volts, each: phase, scale: 0.1}
      - {address: 0x06, metric: line_voltage_volts, each: line, scale: 0.1}
      - {address: 0x0C, metric: phase_current_amperes, each: phase, scale: 0.001}
      - {address: 0x12, metric: phase_active_power_watts, each: phase, scale: 0.1}
      - {address: 0x18, metric: phase_apparent_power_voltamperes, each: phase, scale: 0.1}
      - {address: 0x1E, metric: phase_reactive_power_vars, each: phase, scale: 0.1}
      - {address: 0x28, metric: active_power_watts, scale: 0.1}
      - {address: 0x2A, metric: apparent_power_voltamperes, scale: 0.1}
      - {address: 0x2C, metric: reactive_power_vars, scale: 0.1}
      - {address: 0x34, metric: active_energy_imported_watthours_total, scale: 100}
      - {address: 0x36, metric: reactive_energy_imported_varhours_total, scale: 100}
      - {address: 0x40, metric: phase_active_energy_imported_watthours_total, each: phase, scale: 100}
      - {address: 0x4E, metric: active_energy_exported_watthours_total, scale: 100}
      - {address: 0x50, metric: reactive_energy_exported_varhours_total, scale: 100}

  - type: i32
    missing: 0x7FFFFFFF
    when: not is_em540
    points:
      - {address: 0x38, metric: active_power_demand_watts, scale: 0.1}
      - {address: 0x3A, metric: active_power_demand_max_watts, scale: 0.1}
      - {address: 0x3C, metric: partial_active_energy_imported_watthours_total, scale: 100}
      - {address: 0x46, metric: tariff_active_energy_watthours_total, each: {tariff: 2}, scale: 100}

  - type: i32
    each: phase
    when: is_et
    missing: [0, 0x7FFFFFFF]  # distortion reads 0 until it is enabled
    points:
      - {address: 0x60, metric: phase_active_energy_exported_watthours_total, scale: 100, missing: 0x7FFFFFFF}
      - {address: 0x82, metric: phase_current_thd_ratio, scale: 0.0001}
      - {address: 0x8A, metric: phase_voltage_thd_ratio, scale: 0.0001}

  - type: i16
    missing: 0x7FFF  # no power factor or frequency is this large
    points:
      - {address: 0x2E, metric: phase_power_factor_ratio, each: phase, scale: 0.001}
      - {address: 0x31, metric: power_factor_ratio, scale: 0.001}
      - {address: 0x33, metric: frequency_hertz, scale: 0.1}
