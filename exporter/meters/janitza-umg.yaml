# A UMG 806 keeps its energies elsewhere.
title: Janitza UMG 96RM and others with the 19000 block
manual: Janitza's UMG 96RM address list
make: Janitza
models: [UMG 96RM]
backed_by: manual

blocks: [[19000, 19121]]

points:
  - type: f32
    points:
      - {address: 19000, metric: phase_voltage_volts, each: phase}
      - {address: 19006, metric: line_voltage_volts, each: line}
      - {address: 19012, metric: phase_current_amperes, each: phase}
      - {address: 19018, metric: neutral_current_amperes}
      - {address: 19020, metric: phase_active_power_watts, each: phase}
      - {address: 19026, metric: active_power_watts}
      - {address: 19028, metric: phase_apparent_power_voltamperes, each: phase}
      - {address: 19034, metric: apparent_power_voltamperes}
      - {address: 19036, metric: phase_reactive_power_vars, each: phase}
      - {address: 19042, metric: reactive_power_vars}
      - {address: 19044, metric: phase_displacement_power_factor_ratio, each: phase}
      - {address: 19050, metric: frequency_hertz}
      - {address: 19052, metric: rotation_correct, missing: 0, valid: [-1, 1], span: [0, 1]}
      - {address: 19062, metric: phase_active_energy_imported_watthours_total, each: phase}
      - {address: 19068, metric: active_energy_imported_watthours_total}
      - {address: 19070, metric: phase_active_energy_exported_watthours_total, each: phase}
      - {address: 19076, metric: active_energy_exported_watthours_total}
      - {address: 19078, metric: phase_apparent_energy_voltamperehours_total, each: phase}
      - {address: 19084, metric: apparent_energy_voltamperehours_total}
      - {address: 19094, metric: phase_reactive_energy_imported_varhours_total, each: phase}
      - {address: 19100, metric: reactive_energy_imported_varhours_total}  # inductive
      - {address: 19102, metric: phase_reactive_energy_exported_varhours_total, each: phase}
      - {address: 19108, metric: reactive_energy_exported_varhours_total}  # capacitive
      - {address: 19110, metric: phase_voltage_thd_ratio, each: phase, scale: 0.01}
      - {address: 19116, metric: phase_current_thd_ratio, each: phase, scale: 0.01}
