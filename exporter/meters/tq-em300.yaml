title: TQ and B-control EM300, and Kostal KSEM
manual: Public register tables
make: TQ
models: [EM300, B-control EM300, Kostal KSEM]

blocks: [[0, 27], [40, 143], [144, 145], [512, 519], [592, 599], [672, 679], [752, 759]]

points:
  # A power is what flows in, less what flows out.
  - type: u32
    scale: 0.1
    points:
      - {address: 0, plus: {address: 2, times: -1}, metric: active_power_watts}
      - {address: 4, plus: {address: 6, times: -1}, metric: reactive_power_vars}
      - {address: 26, metric: frequency_hertz, scale: 0.001}
      - each: phase
        step: 40
        points:
          - {address: 40, plus: {address: 42, times: -1}, metric: phase_active_power_watts}
          - {address: 44, plus: {address: 46, times: -1}, metric: phase_reactive_power_vars}
          - {address: 60, metric: phase_current_amperes, scale: 0.001}
          - {address: 62, metric: phase_voltage_volts, scale: 0.001}
          - {address: 64, type: i32, metric: phase_power_factor_ratio, scale: 0.001}

  - type: u64
    scale: 0.1
    points:
      - {address: 512, metric: active_energy_imported_watthours_total}
      - {address: 516, metric: active_energy_exported_watthours_total}
      - {address: 592, metric: phase_active_energy_imported_watthours_total, each: phase, step: 80}
      - {address: 596, metric: phase_active_energy_exported_watthours_total, each: phase, step: 80}
