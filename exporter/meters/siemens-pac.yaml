# The odd addresses are right: they are what goes on the wire.
title: Siemens PAC2200, PAC3x00 and PAC4200
manual: Public register tables
make: Siemens
models: [PAC2200, PAC3120, PAC3200, PAC3220, PAC4200]

blocks: [[1, 72], [223, 224], [295, 296], [801, 832]]

options:
  model:
    choices: [any, pac2200, pac3120, pac3200, pac3220, pac4200]
    default: any
    help: Adds the neutral current, which each model keeps in another place.

points:
  - type: f32
    points:
      - {address: 1, metric: phase_voltage_volts, each: phase}
      - {address: 7, metric: line_voltage_volts, each: line}
      - {address: 13, metric: phase_current_amperes, each: phase}
      - {address: 19, metric: phase_apparent_power_voltamperes, each: phase}
      - {address: 25, metric: phase_active_power_watts, each: phase}
      - {address: 31, metric: phase_reactive_power_vars, each: phase}
      - {address: 37, metric: phase_power_factor_ratio, each: phase}
      - {address: 55, metric: frequency_hertz}
      - {address: 57, metric: average_phase_voltage_volts}
      - {address: 59, metric: average_line_voltage_volts}
      - {address: 61, metric: average_current_amperes}
      - {address: 63, metric: apparent_power_voltamperes}
      - {address: 65, metric: active_power_watts}
      - {address: 67, metric: reactive_power_vars}
      - {address: 69, metric: power_factor_ratio}
      - {address: 71, metric: neutral_current_amperes, when: model == 'pac2200'}
      - {address: 223, metric: neutral_current_amperes, when: "model in ['pac3120', 'pac3220']"}
      - {address: 295, metric: neutral_current_amperes, when: model == 'pac4200'}

  # The meter keeps no total, only its two tariffs.
  - type: f64
    points:
      - {address: 801, plus: 805, metric: active_energy_imported_watthours_total}
      - {address: 809, plus: 813, metric: active_energy_exported_watthours_total}
      - {address: 817, plus: 821, metric: reactive_energy_imported_varhours_total}
      - {address: 825, plus: 829, metric: reactive_energy_exported_varhours_total}

  - type: f64
    each: {tariff: 2}
    alias: true
    points:
      - {address: 801, metric: tariff_active_energy_watthours_total}
      - {address: 809, metric: tariff_active_energy_exported_watthours_total}
      - {address: 817, metric: tariff_reactive_energy_varhours_total}
      - {address: 825, metric: tariff_reactive_energy_exported_varhours_total}
