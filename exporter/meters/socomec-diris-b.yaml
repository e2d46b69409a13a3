title: Socomec Diris B-30 and A-40
manual: Socomec's Modbus tables for the B-30
make: Socomec
models: [Diris B-30, Diris A-40]
backed_by: manual

blocks: [[0x4800, 0x4800], [0x5000, 0x5000], [0x5800, 0x5800], [0x6000, 0x6000], [0xC350, 0xC391]]

settings:
  maker: {address: 0xC350, type: text, length: 4, layout: [_, letter], example: SOCO}
  firmware: {address: 0xC357, missing: [0, 0xFFFF], example: 102}
  model_name: {address: 0xC38A, type: text, length: 8, example: DIRIS B30}
  first_enabled: {address: 0x4800, example: 1}
  others_enabled: {address: 0x5000, count: 3, step: 0x800, example: [1, 0, 0]}

values:
  is_a40: known(model_name) and begins(model_name, 'Diris A-40')
  is_listed: is_a40 or begins(model_name, 'Diris B30', 'Diris B-30')

identify: (not known(maker) or maker == 'SOCO') and (not known(model_name) or is_listed)
fingerprint: is_listed
info: {model: "{model_name}", firmware: "{firmware // 100}.{firmware % 100:02}"}

# Each load is a circuit. All answer at the meter's own unit.
submeters:
  count: 4
  exists: first_enabled == 1 if n == 1 else not is_a40 and known(others_enabled) and others_enabled[n - 1] == 1
  unit_offset: 0
  blocks: [[0x4800, 0x485B], [0x4D80, 0x4DC1], [0x5000, 0x505B], [0x5580, 0x55C1],
           [0x5800, 0x585B], [0x5D80, 0x5DC1], [0x6000, 0x605B], [0x6580, 0x65C1]]
  points:
    - when: n == 1
      points: &load
        - type: u32
          missing: 0xFFFFFFFF
          points:
            - {address: 0x480A, metric: frequency_hertz, scale: 0.001}
            - {address: 0x480C, metric: phase_voltage_volts, each: phase, scale: 0.01}
            - {address: 0x4814, metric: line_voltage_volts, each: line, scale: 0.01}
            - {address: 0x481A, metric: phase_current_amperes, each: phase, scale: 0.001}
            - {address: 0x4820, metric: neutral_current_amperes, scale: 0.001}
            - {address: 0x4834, metric: apparent_power_voltamperes}
            - {address: 0x4850, metric: phase_apparent_power_voltamperes, each: phase}

        - type: i32
          missing: 0x7FFFFFFF
          points:
            - {address: 0x482C, metric: active_power_watts}
            - {address: 0x482E, metric: reactive_power_vars}
            - {address: 0x4838, metric: phase_active_power_watts, each: phase}
            - {address: 0x483E, metric: phase_reactive_power_vars, each: phase}

        - type: i16
          missing: 0x7FFF
          scale: 0.001
          points:
            - {address: 0x4836, metric: power_factor_ratio}
            - {address: 0x4856, metric: phase_power_factor_ratio, each: phase}

        # Tenths of a watt-hour, after the whole kilowatt-hours. The sum is not valid if those are all ones.
        - missing: 0xFFFF
          valid: [0, 0xFFFFFFFF * 10000 - 1]
          scale: 0.1
          points:
            - address: 0x4D85
              plus: {address: 0x4D83, type: u32, times: 10000}
              metric: active_energy_imported_watthours_total
            - address: 0x4D88
              plus: {address: 0x4D86, type: u32, times: 10000}
              metric: active_energy_exported_watthours_total
            - address: 0x4D8B
              plus: {address: 0x4D89, type: u32, times: 10000}
              metric: reactive_energy_imported_varhours_total
            - address: 0x4D8E
              plus: {address: 0x4D8C, type: u32, times: 10000}
              metric: reactive_energy_exported_varhours_total
            - address: 0x4D91
              plus: {address: 0x4D8F, type: u32, times: 10000}
              metric: apparent_energy_voltamperehours_total

    - {when: n == 2, shift: 0x800, points: *load}
    - {when: n == 3, shift: 0x1000, points: *load}
    - {when: n == 4, shift: 0x1800, points: *load}
