# The odd addresses are right: they are what goes on the wire.
title: Siemens PAC1600 and Lovato DMED341
manual: Public register tables
make: Siemens
models: [PAC1600, 7KT1665, 7KT1666, Lovato DMED341]

limits: {mirrored: true}
blocks: [[1, 30], [49, 60], [6687, 6714], [6727, 6754]]

points:
  - type: u32
    points:
      - {address: 1, metric: phase_voltage_volts, each: phase, scale: 0.01}
      - {address: 7, metric: phase_current_amperes, each: phase, scale: 0.0001}
      - {address: 13, metric: line_voltage_volts, each: line, scale: 0.01}
      - {address: 49, metric: frequency_hertz, scale: 0.01}
      - {address: 6687, metric: active_energy_imported_watthours_total}
      - {address: 6689, metric: active_energy_exported_watthours_total}
      - {address: 6691, metric: reactive_energy_imported_varhours_total}
      - {address: 6693, metric: reactive_energy_exported_varhours_total}
      - {address: 6707, metric: phase_active_energy_imported_watthours_total, each: phase, step: 20}
      - {address: 6709, metric: phase_active_energy_exported_watthours_total, each: phase, step: 20}

  - type: i32
    scale: 0.01
    points:
      - {address: 19, metric: phase_active_power_watts, each: phase}
      - {address: 25, metric: phase_reactive_power_vars, each: phase}
      - {address: 57, metric: active_power_watts}
      - {address: 59, metric: reactive_power_vars}
