title: Socomec Diris A-10, A40 and A41
manual: Socomec's Modbus tables, and A40/A41 guide 536 103 A
make: Socomec
models: [Diris A-10, Diris A40 (from 2009), Diris A41 (from 2009)]
backed_by: manual

blocks: [[0xC350, 0xC391], [0xC550, 0xC58D], [0xC650, 0xC690], [0xC75E, 0xC763], [0xC766, 0xC769],
         [0xC77E, 0xC783], [0xC786, 0xC789], [0xC953, 0xC958]]

settings:
  maker: {address: 0xC350, type: text, length: 4, layout: [_, letter], example: SOCO}
  firmware: {address: 0xC357, missing: [0, 0xFFFF], example: 102}
  model_name: {address: 0xC38A, type: text, length: 8, example: DIRIS A-10}

values:
  is_a10: begins(model_name, 'Diris A-10', 'Diris A10')
  is_a40: begins(model_name, 'Diris A40', 'Diris A41')
  is_another: begins(model_name, 'Countis', 'Diris A14', 'Diris B', 'Diris A-40')

identify: (not known(maker) or maker == 'SOCO') and not (known(model_name) and is_another)
fingerprint: is_a10 or is_a40
info: {model: "{model_name}", firmware: "{firmware // 100}.{firmware % 100:02}"}

points:
  - type: u32
    missing: 0xFFFFFFFF
    points:
      - {address: 0xC552, metric: line_voltage_volts, each: line, scale: 0.01}
      - {address: 0xC558, metric: phase_voltage_volts, each: phase, scale: 0.01}
      - {address: 0xC55E, metric: frequency_hertz, scale: 0.01}
      - {address: 0xC560, metric: phase_current_amperes, each: phase, scale: 0.001}
      - {address: 0xC566, metric: neutral_current_amperes, scale: 0.001}
      - {address: 0xC56C, metric: apparent_power_voltamperes, scale: 10}
      - {address: 0xC57C, metric: phase_apparent_power_voltamperes, each: phase, scale: 10}

      # The A40's guide misprints its table of energies, so it has none here.
      - when: is_a10
        scale: 1000
        points:
          - {address: 0xC65C, metric: active_energy_imported_watthours_total}
          - {address: 0xC65E, metric: reactive_energy_imported_varhours_total}
          - {address: 0xC660, metric: apparent_energy_voltamperehours_total}
          - {address: 0xC662, metric: active_energy_exported_watthours_total}
          - {address: 0xC664, metric: reactive_energy_exported_varhours_total}

      - when: is_a40
        points:
          - {address: 0xC75E, metric: phase_current_demand_amperes, each: phase, scale: 0.001}
          - {address: 0xC766, metric: active_power_demand_watts, scale: 10}
          - {address: 0xC768, metric: active_power_exported_demand_watts, scale: 10}
          - {address: 0xC77E, metric: phase_current_demand_max_amperes, each: phase, scale: 0.001}
          - {address: 0xC786, metric: active_power_demand_max_watts, scale: 10}
          - {address: 0xC788, metric: active_power_exported_demand_max_watts, scale: 10}

  - type: i32
    missing: 0x7FFFFFFF
    points:
      - {address: 0xC568, metric: active_power_watts, scale: 10}
      - {address: 0xC56A, metric: reactive_power_vars, scale: 10}
      - {address: 0xC56E, metric: power_factor_ratio, scale: 0.001}
      - {address: 0xC570, metric: phase_active_power_watts, each: phase, scale: 10}
      - {address: 0xC576, metric: phase_reactive_power_vars, each: phase, scale: 10}
      - {address: 0xC582, metric: phase_power_factor_ratio, each: phase, scale: 0.001}

  - {address: 0xC953, missing: 0xFFFF, metric: phase_voltage_thd_ratio, each: phase, scale: 0.001}
  - {address: 0xC956, missing: 0xFFFF, metric: phase_current_thd_ratio, each: phase, scale: 0.001}
