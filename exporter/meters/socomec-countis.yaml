title: Socomec Countis E and Diris A14
manual: Socomec's Modbus tables for each model
make: Socomec
models: [Countis E14, Countis E23, Countis E24, Countis E34, Countis E44, Diris A14]
backed_by: manual

blocks: [[0xC350, 0xC391], [0xC550, 0xC58D], [0xC6A0, 0xC6D1], [0xC700, 0xC740]]

settings:
  maker: {address: 0xC350, type: text, length: 4, layout: [_, letter], example: SOCO}
  firmware: {address: 0xC357, missing: [0, 0xFFFF], example: 102}
  model_name: {address: 0xC38A, type: text, length: 8, example: COUNTIS E24}

values:
  is_e14: known(model_name) and begins(model_name, 'Countis E14')
  is_e34_or_e44: known(model_name) and begins(model_name, 'Countis E34', 'Countis E44')
  is_a14: known(model_name) and begins(model_name, 'Diris A14')
  is_listed: is_e14 or is_e34_or_e44 or is_a14 or begins(model_name, 'Countis E23', 'Countis E24')

identify: (not known(maker) or maker == 'SOCO') and (not known(model_name) or is_listed)
fingerprint: is_listed
info: {model: "{model_name}", firmware: "{firmware // 100}.{firmware % 100:02}"}

points:
  - type: u32
    missing: 0xFFFFFFFF
    points:
      - {address: 0xC552, metric: line_voltage_volts, each: line, scale: 0.01, when: not is_e14}
      # Some models count thousandths of a hertz.
      - {address: 0xC55E, metric: frequency_hertz, scale: 0.01, value: raw / 10 if raw > 20000 else raw}
      - {address: 0xC566, metric: neutral_current_amperes, scale: 0.001, when: not is_e14}
      - {address: 0xC56C, metric: apparent_power_voltamperes, scale: 10}
      - {address: 0xC702, metric: active_energy_imported_watthours_total, scale: 10}
      - {address: 0xC704, metric: reactive_energy_imported_varhours_total, scale: 10}
      - {address: 0xC708, metric: active_energy_exported_watthours_total, scale: 10}
      - {address: 0xC70A, metric: reactive_energy_exported_varhours_total, scale: 10, when: not is_e34_or_e44}
      - address: 0xC6A2
        metric: tariff_active_energy_watthours_total
        each: {tariff: 4}
        scale: 1000
        when: not is_a14 and (tariff <= 2 or is_e34_or_e44)

  - type: i32
    missing: 0x7FFFFFFF
    points:
      - {address: 0xC568, metric: active_power_watts, scale: 10}
      - {address: 0xC56A, metric: reactive_power_vars, scale: 10}
      - {address: 0xC56E, metric: power_factor_ratio, scale: 0.001}

  - each: phase
    when: phase == 1 or not is_e14
    points:
      - {address: 0xC558, type: u32, missing: 0xFFFFFFFF, metric: phase_voltage_volts, scale: 0.01}
      - {address: 0xC560, type: u32, missing: 0xFFFFFFFF, metric: phase_current_amperes, scale: 0.001}
      - {address: 0xC570, type: i32, missing: 0x7FFFFFFF, metric: phase_active_power_watts, scale: 10}
      - {address: 0xC576, type: i32, missing: 0x7FFFFFFF, metric: phase_reactive_power_vars, scale: 10}
      - {address: 0xC57C, type: u32, missing: 0xFFFFFFFF, metric: phase_apparent_power_voltamperes, scale: 10}
      - {address: 0xC582, type: i32, missing: 0x7FFFFFFF, metric: phase_power_factor_ratio, scale: 0.001}

  - {address: 0xC6A1, metric: active_tariff, missing: [0, 0xFFFF], valid: [1, 4], when: not is_a14}
