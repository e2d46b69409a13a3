title: Acrel ADL400
manual: Acrel's ADL400 (MID) manual T1.6
make: Acrel
models: [ADL400]
backed_by: manual
factory: {baud: 9600, parity: none}

blocks: [[0x87, 0x8E], [0x05DD, 0x05E2], [0x0800, 0x087D], [0xF009, 0xF009]]

settings:
  pt: {address: 0x8D, example: 1}
  ct: {address: 0x8E, example: 40}
  code: {address: 0xF009, missing: 0, example: 0xA400}

identify: not known(code) or code == 0xA400
fingerprint: known(code)

points:
  - type: f32
    points:
      - {address: 0x0800, metric: phase_voltage_volts, each: phase}
      - {address: 0x0806, metric: line_voltage_volts, each: line}
      - {address: 0x080C, metric: phase_current_amperes, each: phase}
      - {address: 0x0812, metric: neutral_current_amperes}
      - {address: 0x0814, metric: phase_active_power_watts, each: phase, scale: 1000}
      - {address: 0x081A, metric: active_power_watts, scale: 1000}
      - {address: 0x081C, metric: phase_reactive_power_vars, each: phase, scale: 1000}
      - {address: 0x0822, metric: reactive_power_vars, scale: 1000}
      - {address: 0x0824, metric: phase_apparent_power_voltamperes, each: phase, scale: 1000}
      - {address: 0x082A, metric: apparent_power_voltamperes, scale: 1000}
      - {address: 0x082C, metric: phase_power_factor_ratio, each: phase}
      - {address: 0x0832, metric: power_factor_ratio}
      - {address: 0x0834, metric: frequency_hertz}
      - {address: 0x083A, metric: active_power_demand_watts, scale: 1000}
      - {address: 0x083C, metric: active_power_exported_demand_watts, scale: 1000}
      - {address: 0x083E, metric: reactive_power_demand_vars, scale: 1000}
      - {address: 0x0840, metric: reactive_power_exported_demand_vars, scale: 1000}

  - type: u32
    scale: 100
    points:
      - {address: 0x084C, metric: active_energy_imported_watthours_total}
      - {address: 0x084E, metric: tariff_active_energy_watthours_total, each: {tariff: 4}}
      - {address: 0x0856, metric: active_energy_exported_watthours_total}
      - {address: 0x0858, metric: tariff_active_energy_exported_watthours_total, each: {tariff: 4}}
      - {address: 0x086A, metric: reactive_energy_imported_varhours_total}
      - {address: 0x086C, metric: tariff_reactive_energy_varhours_total, each: {tariff: 4}}
      - {address: 0x0874, metric: reactive_energy_exported_varhours_total}
      - {address: 0x0876, metric: tariff_reactive_energy_exported_varhours_total, each: {tariff: 4}}
      # Below 0x0200 the meter does not apply its ratios.
      - {address: 0x87, metric: phase_active_energy_imported_watthours_total, each: phase, scale: 10 * pt * ct}

  - {address: 0x05DD, metric: phase_voltage_thd_ratio, each: phase, scale: 0.0001}
  - {address: 0x05E0, metric: phase_current_thd_ratio, each: phase, scale: 0.0001}
