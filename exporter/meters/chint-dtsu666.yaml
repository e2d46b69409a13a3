# The DTSU666_G has another map.
title: Chint DTSU666 and DSSU666
manual: Chint's DTSU666 guide of 2016, and public register tables
make: Chint
models: [DTSU666 (not the _G), DSSU666]
backed_by: manual
factory: {baud: 9600, parity: none, stop_bits: 2, note: A Chint may speak DL/T 645 until it is set to Modbus}

settings:
  ct: {address: 0x0006, example: 1}
  pt_tenths: {address: 0x0007, example: 10}
  # The totals are in one of two places, by revision. The other is refused, or reads 0.
  newer_imported: {address: 0x101E, type: f32, example: 1}
  newer_exported: {address: 0x1028, type: f32}
  older_imported: {address: 0x401E, type: f32}
  older_exported: {address: 0x4028, type: f32}

# The meter applies neither of its ratios.
values:
  pt: pt_tenths / 10
  newer_counts: (known(newer_imported) and newer_imported > 0) or (known(newer_exported) and newer_exported > 0)
  older_counts: (known(older_imported) and older_imported > 0) or (known(older_exported) and older_exported > 0)
  is_older: older_counts and not newer_counts
  is_newer: newer_counts or (known(newer_imported) and not older_counts)

points:
  - type: f32
    scale: 0.1 * ct * pt
    points:
      - {address: 0x2000, metric: line_voltage_volts, each: line, scale: 0.1 * pt}
      - {address: 0x2006, metric: phase_voltage_volts, each: phase, scale: 0.1 * pt}
      - {address: 0x200C, metric: phase_current_amperes, each: phase, scale: 0.001 * ct}
      - {address: 0x2012, metric: active_power_watts}
      - {address: 0x2014, metric: phase_active_power_watts, each: phase}
      - {address: 0x201A, metric: reactive_power_vars}
      - {address: 0x201C, metric: phase_reactive_power_vars, each: phase}
      - {address: 0x202A, metric: power_factor_ratio, scale: 0.001}
      - {address: 0x202C, metric: phase_power_factor_ratio, each: phase, scale: 0.001}
      - {address: 0x2044, metric: frequency_hertz, scale: 0.01}

  - type: f32
    when: is_newer
    scale: 1000 * ct * pt
    points:
      - {address: 0x101E, metric: active_energy_imported_watthours_total}
      - {address: 0x1020, metric: phase_active_energy_imported_watthours_total, each: phase}
      - {address: 0x1028, metric: active_energy_exported_watthours_total}
      - {address: 0x102A, metric: phase_active_energy_exported_watthours_total, each: phase}

  - type: f32
    when: is_older
    scale: 1000 * ct * pt
    points:
      - {address: 0x401E, metric: active_energy_imported_watthours_total}
      - {address: 0x4028, metric: active_energy_exported_watthours_total}
      # Each sum also reads the registers between its parts, which no source lists.
      - {address: 0x4032, plus: 0x403C, metric: reactive_energy_imported_varhours_total}  # quadrants 1 and 2
      - {address: 0x4046, plus: 0x4050, metric: reactive_energy_exported_varhours_total}  # 3 and 4
