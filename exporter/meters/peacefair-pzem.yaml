# It cannot tell which way power flows.
title: Peacefair PZEM-004T v3 and PZEM-016
manual: Public register tables
make: Peacefair
models: [PZEM-004T v3, PZEM-016]
factory: {baud: 9600}

table: input
order: CDAB
blocks: [[0, 9]]

points:
  - {address: 0, type: u16, metric: phase_voltage_volts, labels: {phase: L1}, scale: 0.1}
  - {address: 1, type: u32, metric: phase_current_amperes, labels: {phase: L1}, scale: 0.001}
  - {address: 3, type: u32, metric: active_power_watts, scale: 0.1}
  - {address: 5, type: u32, metric: active_energy_imported_watthours_total}
  - {address: 7, type: u16, metric: frequency_hertz, scale: 0.1}
  - {address: 8, type: u16, metric: power_factor_ratio, scale: 0.01}

  # The total is also the one phase.
  - {address: 3, type: u32, metric: phase_active_power_watts, labels: {phase: L1}, scale: 0.1, alias: true}
  - {address: 8, type: u16, metric: phase_power_factor_ratio, labels: {phase: L1}, scale: 0.01, alias: true}
