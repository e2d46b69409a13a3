# The E50 has another map.
title: Veris E51 and Schneider Electric EM3555
manual: Parts of Veris guides ZL0067, ZL0101 and ZL0116, and of Schneider's EM3555 guide
make: Veris
models: [E51C2, E51C3, Schneider Electric EM3555]
backed_by: manual

limits: {mirrored: true}
blocks: [[256, 309], [316, 327], [364, 405], [7000, 7000]]

settings:
  firmware: {address: 7000, missing: [0, 0xFFFF], example: 1020}

info: {firmware: "{firmware // 1000}.{firmware % 1000:03}"}

points:
  - type: f32
    scale: 1000
    points:
      - {address: 258, metric: active_energy_imported_watthours_total}
      - {address: 260, metric: active_energy_exported_watthours_total}
      - {address: 262, plus: 264, metric: reactive_energy_imported_varhours_total}  # quadrants 1 and 2
      - {address: 266, plus: 268, metric: reactive_energy_exported_varhours_total}  # 3 and 4
      - {address: 272, plus: 274, metric: apparent_energy_voltamperehours_total}
      - {address: 276, metric: active_power_watts}
      - {address: 278, metric: reactive_power_vars}
      - {address: 280, metric: apparent_power_voltamperes}
      - {address: 292, metric: active_power_demand_watts}
      - {address: 294, metric: reactive_power_demand_vars}
      - {address: 296, metric: apparent_power_demand_voltamperes}
      - {address: 298, metric: active_power_demand_max_watts}
      - {address: 300, metric: reactive_power_demand_max_vars}
      - {address: 302, metric: apparent_power_demand_max_voltamperes}
      - {address: 304, metric: active_power_exported_demand_max_watts, value: abs(raw)}
      - {address: 306, metric: reactive_power_exported_demand_max_vars, value: abs(raw)}
      - {address: 316, metric: phase_active_energy_imported_watthours_total, each: phase}
      - {address: 322, metric: phase_active_energy_exported_watthours_total, each: phase}
      - {address: 364, metric: phase_active_power_watts, each: phase}
      - {address: 370, metric: phase_reactive_power_vars, each: phase}
      - {address: 376, metric: phase_apparent_power_voltamperes, each: phase}

  - type: f32
    points:
      - {address: 282, metric: power_factor_ratio}
      - {address: 290, metric: frequency_hertz}
      - {address: 382, metric: phase_power_factor_ratio, each: phase}
      - {address: 388, metric: line_voltage_volts, each: line}
      - {address: 394, metric: phase_voltage_volts, each: phase}
      - {address: 400, metric: phase_current_amperes, each: phase}
