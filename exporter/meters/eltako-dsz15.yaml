# The addresses are Eastron's, but the values are whole numbers.
title: Eltako DSZ15DZMOD
manual: Public register tables
make: Eltako
models: [DSZ15DZMOD]

table: input

points:
  - {address: 0x00, type: u32, metric: phase_voltage_volts, each: phase, scale: 0.01}
  - {address: 0x06, type: i32, metric: phase_current_amperes, each: phase, scale: 0.01}
  - {address: 0x0C, type: i32, metric: phase_active_power_watts, each: phase}
  - {address: 0x1E, type: i32, metric: phase_power_factor_ratio, each: phase, scale: 0.001}
  - {address: 0x34, type: i32, metric: active_power_watts}
  - {address: 0x3E, type: i32, metric: power_factor_ratio, scale: 0.001}
  - {address: 0x48, type: u32, metric: active_energy_imported_watthours_total, scale: 10}
  - {address: 0x4A, type: u32, metric: active_energy_exported_watthours_total, scale: 10}
