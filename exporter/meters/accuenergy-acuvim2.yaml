# The Acuvim-L has other maps.
title: Accuenergy Acuvim II
manual: Public register tables
make: Accuenergy
models: [Acuvim II]
factory: {baud: 19200, unit: 1}

blocks: [[0x1005, 0x1009], [0x1019, 0x1019], [0x101D, 0x101D], [0x4000, 0x4061], [0x4620, 0x462B]]

settings:
  pt1: {address: 0x1005, type: u32, example: 4000}
  pt2: {address: 0x1007, example: 4000}
  ct1: {address: 0x1008, example: 200}
  # 80, 100, 200 and 333 name a kind of input, and are no ratio.
  ct2: {address: 0x1009, valid: [1, 5], example: 5}
  # Newer firmware has a third mode, whose code no source gives.
  energy_mode: {address: 0x1019, valid: [0, 1], example: 0}
  is_primary: {address: 0x101D, valid: [0, 1], example: 0}

# From the factory, readings are those at the meter's own terminals.
values:
  volts: 1 if is_primary else pt1 / pt2
  amperes: 1 if is_primary else ct1 / ct2
  watts: volts * amperes
  watthours: 100 if energy_mode == 0 else pt1 / pt2 * ct1 / ct2

points:
  - type: f32
    points:
      - {address: 0x4000, metric: frequency_hertz}
      - {address: 0x4002, metric: phase_voltage_volts, each: phase, scale: volts}
      - {address: 0x4008, metric: average_phase_voltage_volts, scale: volts}
      - {address: 0x400A, metric: line_voltage_volts, each: line, scale: volts}
      - {address: 0x4010, metric: average_line_voltage_volts, scale: volts}
      - {address: 0x4012, metric: phase_current_amperes, each: phase, scale: amperes}
      - {address: 0x4018, metric: average_current_amperes, scale: amperes}
      - {address: 0x401A, metric: neutral_current_amperes, scale: amperes}
      - {address: 0x401C, metric: phase_active_power_watts, each: phase, scale: watts}
      - {address: 0x4022, metric: active_power_watts, scale: watts}
      - {address: 0x4024, metric: phase_reactive_power_vars, each: phase, scale: watts}
      - {address: 0x402A, metric: reactive_power_vars, scale: watts}
      - {address: 0x402C, metric: phase_apparent_power_voltamperes, each: phase, scale: watts}
      - {address: 0x4032, metric: apparent_power_voltamperes, scale: watts}
      - {address: 0x4034, metric: phase_power_factor_ratio, each: phase}
      - {address: 0x403A, metric: power_factor_ratio}
      - {address: 0x4042, metric: active_power_demand_watts, scale: watts}
      - {address: 0x4044, metric: reactive_power_demand_vars, scale: watts}
      - {address: 0x4046, metric: apparent_power_demand_voltamperes, scale: watts}

  - type: u32
    scale: watthours
    points:
      - {address: 0x4048, metric: active_energy_imported_watthours_total}
      - {address: 0x404A, metric: active_energy_exported_watthours_total}
      - {address: 0x404C, metric: reactive_energy_imported_varhours_total}
      - {address: 0x404E, metric: reactive_energy_exported_varhours_total}
      - {address: 0x4058, metric: apparent_energy_voltamperehours_total}
      - {address: 0x4620, metric: phase_active_energy_imported_watthours_total, each: phase, step: 4}
      - {address: 0x4622, metric: phase_active_energy_exported_watthours_total, each: phase, step: 4}

  - {address: 0x405A, metric: phase_voltage_thd_ratio, each: phase, scale: 0.0001}
  - {address: 0x405E, metric: phase_current_thd_ratio, each: phase, scale: 0.0001}
