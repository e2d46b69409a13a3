# A wire address is the manual's point number less 1.
title: Veris H8163 with the H8163-CB board
manual: H8163-CB Modbus Point Map
make: Veris
models: [H8163 with the H8163-CB board]
backed_by: manual
limits: {timeout: 500ms}
blocks: [[0, 54], [256, 315]]

options:
  format: {default: float, choices: [float, integer], side_by_side: true, help: Which set of registers to read.}

settings:
  system_id: {address: 37, example: 15025}
  ct_size: {address: 38, example: 400}
  ct_count: {address: 39, example: 3}

values:
  # The integers' multipliers grow with the CT size. For any other size they are unknown, and 0 serves nothing.
  s: ct_size / 100 if ct_size in [100, 200, 400, 800, 1600] else 4 if ct_size == 300 else 32 if ct_size == 2400 else 0

identify: system_id in [15024, 15025]
info: {model: "H8163-{ct_size:04}-{ct_count}"}

points:
  - when: format == 'float'
    type: f32
    points:
      - {address: 258, metric: active_energy_imported_watthours_total, scale: 1000}
      - {address: 260, metric: active_power_watts, scale: 1000}
      - {address: 262, metric: reactive_power_vars, scale: 1000}
      - {address: 264, metric: apparent_power_voltamperes, scale: 1000}
      - {address: 266, metric: power_factor_ratio}
      - {address: 268, metric: average_line_voltage_volts}
      - {address: 270, metric: average_phase_voltage_volts}
      - {address: 272, metric: average_current_amperes}
      - {address: 274, metric: phase_active_power_watts, each: phase, scale: 1000}
      - {address: 280, metric: phase_power_factor_ratio, each: phase}
      - {address: 286, metric: line_voltage_volts, each: line}
      - {address: 292, metric: phase_voltage_volts, each: phase}
      - {address: 298, metric: phase_current_amperes, each: phase}
      - {address: 304, metric: active_power_demand_subinterval_watts, scale: 1000}
      - {address: 306, metric: active_power_demand_watts, scale: 1000}
      - {address: 308, metric: active_power_demand_max_watts, scale: 1000}
      - {address: 310, metric: reactive_power_demand_subinterval_vars, scale: 1000}
      - {address: 312, metric: reactive_power_demand_vars, scale: 1000}
      - {address: 314, metric: reactive_power_demand_max_vars, scale: 1000}

  - when: format == 'integer'
    points:
      - {address: 0, type: u32, order: CDAB, metric: active_energy_imported_watthours_total, scale: 1000 * s / 128}
      - missing: 0xFFFF
        points:
          - {address: 2, metric: active_power_watts, scale: 4 * s}
          - {address: 3, metric: reactive_power_vars, scale: 4 * s}
          - {address: 4, metric: apparent_power_voltamperes, scale: 4 * s}
          - {address: 5, metric: power_factor_ratio, scale: 1 / 32768}
          - {address: 6, metric: average_line_voltage_volts, scale: 1 / 32}
          - {address: 7, metric: average_phase_voltage_volts, scale: 1 / 64}
          - {address: 8, metric: average_current_amperes, scale: s / 256}
          - {address: 9, metric: phase_active_power_watts, each: phase, scale: s}
          - {address: 12, metric: phase_power_factor_ratio, each: phase, scale: 1 / 32768}
          - {address: 15, metric: line_voltage_volts, each: line, scale: 1 / 32}
          - {address: 18, metric: phase_voltage_volts, each: phase, scale: 1 / 64}
          - {address: 21, metric: phase_current_amperes, each: phase, scale: s / 256}
          - {address: 24, metric: active_power_demand_subinterval_watts, scale: 4 * s}
          - {address: 25, metric: active_power_demand_watts, scale: 4 * s}
          - {address: 26, metric: active_power_demand_max_watts, scale: 4 * s}
          - {address: 27, metric: reactive_power_demand_subinterval_vars, scale: 4 * s}
          - {address: 28, metric: reactive_power_demand_vars, scale: 4 * s}
          - {address: 29, metric: reactive_power_demand_max_vars, scale: 4 * s}

  # In a count, 0xFFFF is an ordinary value.
  - {address: 30, metric: energy_resets_total}
  - {address: 31, metric: active_power_demand_resets_total}
  - {address: 32, metric: reactive_power_demand_resets_total}
  - {address: 33, metric: demand_subintervals_total}
  - {address: 34, metric: demand_subinterval_elapsed_seconds, scale: 0.2}
  - {address: 41, bit: 0, metric: phase_loss_latched, each: phase, when: phase <= ct_count}
  - {address: 42, metric: phase_losses_total}
  - type: clock
    layout: [day, month, hour, year, second, minute]
    missing: [0, 0xFFFFFFFFFFFF]
    points:
      - {address: 43, metric: clock_offset_seconds}
      - {address: 46, metric: last_phase_loss_timestamp_seconds}
      - {address: 49, metric: last_restart_timestamp_seconds}
      - {address: 52, metric: last_energy_reset_timestamp_seconds}
