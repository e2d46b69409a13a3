title: Orno OR-WE-514 and 515
manual: Orno's WE-514/515 register description
make: Orno
models: [OR-WE-514, OR-WE-515]
backed_by: manual
factory: {baud: 9600, parity: even, unit: 1}

settings:
  code: {address: 0x0B, missing: 0, example: 0xA2}

identify: not known(code) or code == 0xA2
fingerprint: known(code)

points:
  - {address: 0x130, type: u16, metric: frequency_hertz, scale: 0.01}
  - {address: 0x131, type: u16, metric: phase_voltage_volts, labels: {phase: L1}, scale: 0.01}
  - {address: 0x139, type: u32, metric: phase_current_amperes, labels: {phase: L1}, scale: 0.001}
  - {address: 0x140, type: i32, metric: active_power_watts}
  - {address: 0x148, type: i32, metric: reactive_power_vars}
  - {address: 0x150, type: i32, metric: apparent_power_voltamperes}
  - {address: 0x158, type: i16, metric: power_factor_ratio, scale: 0.001}

  # The total is also the one phase.
  - alias: true
    labels: {phase: L1}
    points:
      - {address: 0x140, type: i32, metric: phase_active_power_watts}
      - {address: 0x148, type: i32, metric: phase_reactive_power_vars}
      - {address: 0x150, type: i32, metric: phase_apparent_power_voltamperes}
      - {address: 0x158, type: i16, metric: phase_power_factor_ratio, scale: 0.001}

  # The meter keeps one total of each kind, and none for export.
  - type: u32
    scale: 10
    points:
      - {address: 0xA000, metric: active_energy_imported_watthours_total}
      - {address: 0xA002, metric: tariff_active_energy_watthours_total, each: {tariff: 4}, missing: 0}
      - {address: 0xA01E, metric: reactive_energy_imported_varhours_total}
