title: Schneider Electric PM5000, PM3200 and PM2000
manual: Schneider's PM2xxx register list v1001, and a recording of a PM5330
make: Schneider Electric
models: [PM5100, PM5300, PM5330, PM3200, PM2120, PM2130, PM2220, PM2230, EM6400NG]
backed_by: manual
recorded: [PM5330]
factory: {baud: 19200, parity: even, unit: 1}

limits: {max_registers: 64}
blocks: [[29, 89], [129, 130], [1637, 1638], [2999, 3110], [3203, 3242], [3517, 3528],
         [3763, 3770], [3779, 3786], [3795, 3802], [21299, 21304], [21329, 21334]]

settings:
  model_name: {address: 49, type: text, length: 20, example: PM5330}
  serial_number: {address: 129, type: u32, missing: [0, 0x80008000, 0xFFC00000, 0xFFFFFFFF], example: 25330001}
  major: {address: 1637, missing: [0x8000, 0xFFC0, 0xFFFF], example: 2}
  minor: {address: 1638, missing: [0x8000, 0xFFC0, 0xFFFF], example: 1}

values:
  is_pm2000: begins(model_name, 'PM2')

# It must name itself: a PM8000 and a PowerTag have their powers here too, but in watts.
identify: begins(model_name, 'PM21', 'PM22', 'PM32', 'PM51', 'PM53', 'EM64')
info: {model: "{model_name}", firmware: "{major}.{minor}", serial: "{'' if is_pm2000 else serial_number}"}

points:
  - type: f32
    missing: 0x80008000
    points:
      - {address: 2999, metric: phase_current_amperes, each: phase}
      - {address: 3005, metric: neutral_current_amperes}
      - {address: 3009, metric: average_current_amperes}
      - {address: 3019, metric: line_voltage_volts, each: line}
      - {address: 3025, metric: average_line_voltage_volts}
      - {address: 3027, metric: phase_voltage_volts, each: phase}
      - {address: 3035, metric: average_phase_voltage_volts}
      - {address: 3053, metric: phase_active_power_watts, each: phase, scale: 1000}
      - {address: 3059, metric: active_power_watts, scale: 1000}
      - {address: 3061, metric: phase_reactive_power_vars, each: phase, scale: 1000}
      - {address: 3067, metric: reactive_power_vars, scale: 1000}
      - {address: 3069, metric: phase_apparent_power_voltamperes, each: phase, scale: 1000}
      - {address: 3075, metric: apparent_power_voltamperes, scale: 1000}
      - {address: 3109, metric: frequency_hertz}

      # The register runs from -2 to 2, so as to tell the quadrant too.
      - valid: [-2, 2]
        value: 2 - raw if raw > 1 else -2 - raw if raw < -1 else raw
        points:
          - {address: 3077, metric: phase_power_factor_ratio, each: phase}
          - {address: 3083, metric: power_factor_ratio}

      - when: is_pm2000
        scale: 1000
        points:
          - {address: 3763, metric: active_power_demand_watts}
          - {address: 3767, metric: active_power_demand_predicted_watts}
          - {address: 3769, metric: active_power_demand_max_watts}
          - {address: 3779, metric: reactive_power_demand_vars}
          - {address: 3783, metric: reactive_power_demand_predicted_vars}
          - {address: 3785, metric: reactive_power_demand_max_vars}
          - {address: 3795, metric: apparent_power_demand_voltamperes}
          - {address: 3799, metric: apparent_power_demand_predicted_voltamperes}
          - {address: 3801, metric: apparent_power_demand_max_voltamperes}
          - {address: 21299, metric: phase_current_thd_ratio, each: phase, scale: 0.01}
          - {address: 21329, metric: phase_voltage_thd_ratio, each: phase, scale: 0.01}

  - type: i64
    missing: [0x8000000000000000, 0x8000800080008000, 0xFFC00000FFC00000]
    points:
      - {address: 3203, metric: active_energy_imported_watthours_total}
      - {address: 3207, metric: active_energy_exported_watthours_total}
      - {address: 3219, metric: reactive_energy_imported_varhours_total}
      - {address: 3223, metric: reactive_energy_exported_varhours_total}
      - {address: 3235, plus: 3239, metric: apparent_energy_voltamperehours_total}
      - address: 3517
        metric: phase_active_energy_imported_watthours_total
        each: phase
        when: begins(model_name, 'PM3')
