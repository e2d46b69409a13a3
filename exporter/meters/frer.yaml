title: FRER meters and transducers
manual: FRER Modbus protocol and registers table, revision 11 (2018)
make: FRER
models: [C 15/96 L, Q 15/96 E2, Q 15/96 U2, MCUU, MCU, Q 15 U2H, MCUH, Q 96 U4L, Q 96 U4H, Q 15/96 B4W, C/Q 15/96 UCL,
  MCOU, MC2U, Q52 NaNo, Q72/96 Qubo, M52H, Q52 C3L, Q72/96 C3L]
backed_by: manual
factory: {baud: 9600, parity: none, stop_bits: 2}
limits:
  max_registers: 38 if model in ['', 'q15-96-b4w'] else 124
  timeout: 500ms
  line_gap: 15ms
  unit_gap: 150ms
blocks: [[0x0100, 0x01AB], [0x0200, 0x0203], [0x0500, 0x055C], [0x0600, 0x065C]]
paired: [[0x0100, 0x01AB]]

options:
  model:
    choices: [c15-96-l, q15-96-e2, mcu, q15-u2h, mcuh, q96-u4l, q96-u4h, q15-96-b4w, cq15-96-ucl, mcou, q52, q52-c3l]
    help: No register names the model. Without it, what q15-96-e2 has is served.

settings:
  energy_multiplier: {address: 0x011E, type: u32, valid: [1, 1000000000], example: 10}
  charge_multiplier: {address: 0x01A4, type: u32, valid: [1, 1000000000], example: 10}
  write_enable: {address: 0x0200, type: u32}
  logic_address: {address: 0x0202, type: u32}

# Every model has these three.
fingerprint: write_enable in [0, 0xA5] and logic_address <= 247 and known(energy_multiplier)

# A variable that a model lacks reads 0, so each row says which models have it.
values:
  dc: model in ['cq15-96-ucl', 'q52-c3l']
  polyphase: not dc and model != 'c15-96-l'
  phase_powers: model in ['mcu', 'mcuh', 'q96-u4l', 'q96-u4h', 'q15-96-b4w', 'mcou', 'q52']
  harmonics: model in ['q15-u2h', 'mcuh', 'q96-u4h']
  thd: harmonics or model in ['mcou', 'q52']
  averages: model in ['q96-u4h', 'mcou', 'q52']
  line_average: averages or model in ['q96-u4l', 'q15-96-b4w']
  run_hours: harmonics or model in ['q96-u4l', 'q15-96-b4w']

info: {model: "{model}"}

points:
  - type: u32
    points:
      - {address: 0x0114, type: i32, metric: active_power_watts}
      - {address: 0x011A, metric: active_energy_imported_watthours_total, scale: energy_multiplier}
      - {address: 0x013E, metric: active_energy_exported_watthours_total, scale: energy_multiplier}
      - {address: 0x0162, type: i32, metric: active_power_demand_max_watts}
      - {address: 0x0164, type: i32, metric: active_power_demand_watts}
      - {address: 0x01AA, bit: 1, metric: alarm_contact_closed, labels: {contact: 1}}
      - {address: 0x01AA, bit: 0, metric: alarm_contact_closed, labels: {contact: 2}}

      - when: not dc
        points:
          - {address: 0x0116, type: i32, metric: reactive_power_vars}
          - {address: 0x011C, metric: reactive_energy_imported_varhours_total, scale: energy_multiplier}
          - {address: 0x0140, metric: reactive_energy_exported_varhours_total, scale: energy_multiplier}
          # The manual ticks no model for these two, nor for the contacts.
          - {address: 0x01A6, type: i32, metric: reactive_power_demand_max_vars, missing: 0}
          - {address: 0x01A8, type: i32, metric: reactive_power_demand_vars, missing: 0}

      - when: polyphase
        points:
          - {address: 0x0100, metric: phase_voltage_volts, each: phase, scale: 0.001}
          - {address: 0x0106, metric: line_voltage_volts, each: line, scale: 0.001}
          - {address: 0x010C, metric: phase_current_amperes, each: phase, scale: 0.001}
          - {address: 0x0112, metric: frequency_hertz, scale: 0.001}
          - {address: 0x0118, type: i32, metric: power_factor_ratio, scale: 0.001}
          - {address: 0x0142, metric: apparent_power_voltamperes}
          - {address: 0x0156, type: i32, metric: phase_power_factor_ratio, each: phase, scale: 0.001}
          - {address: 0x0166, metric: phase_current_demand_max_amperes, each: phase, scale: 0.001}
          - {address: 0x016C, metric: phase_current_demand_amperes, each: phase, scale: 0.001}
      # Ticked on a smeared page, for a model that has no total power factor.
      - when: model == 'c15-96-l'
        points:
          - {address: 0x0156, type: i32, metric: phase_power_factor_ratio, each: phase, scale: 0.001, missing: 0}

      - when: phase_powers
        each: phase
        points:
          - {address: 0x0144, type: i32, metric: phase_active_power_watts}
          - {address: 0x014A, type: i32, metric: phase_reactive_power_vars}
          - {address: 0x0150, metric: phase_apparent_power_voltamperes}

      - scale: 0.001
        points:
          - {address: 0x0120, metric: average_line_voltage_volts, when: line_average}
          - {address: 0x0122, metric: average_phase_voltage_volts, when: averages}
          - {address: 0x0124, metric: average_current_amperes, when: averages or model == 'q96-u4l'}
      - scale: 0.01
        points:
          - {address: 0x0126, metric: line_voltage_unbalance_ratio, when: "model in ['q96-u4h', 'q52']"}
          - {address: 0x0128, metric: voltage_unbalance_ratio, when: model == 'q52'}
          - {address: 0x012A, metric: current_unbalance_ratio, when: model == 'q52'}

      - when: thd
        scale: 0.001
        points:
          - {address: 0x012C, metric: neutral_current_amperes}
          - {address: 0x012E, type: i32, metric: displacement_power_factor_ratio}
          - {address: 0x0132, metric: phase_voltage_thd_ratio, each: phase}
          - {address: 0x0138, metric: phase_current_thd_ratio, each: phase}
          - {address: 0x015C, type: i32, metric: phase_displacement_power_factor_ratio, each: phase}

      - when: harmonics
        scale: 0.001
        points:
          - {address: 0x0130, type: i32, metric: average_power_factor_ratio}
          - {address: 0x0172, metric: phase_voltage_distortion_volts, each: phase}
          - {address: 0x0178, metric: phase_current_distortion_amperes, each: phase}
          - {address: 0x0188, metric: phase_voltage_crest_factor_ratio, each: phase}
          - {address: 0x018E, metric: phase_current_crest_factor_ratio, each: phase}
          - {address: 0x0500, type: u16, metric: phase_voltage_harmonic_ratio, each: {order: 31, phase: 3}}
          - {address: 0x0600, type: u16, metric: phase_current_harmonic_ratio, each: {order: 31, phase: 3}}

      # The register reads 123 or 132.
      - when: harmonics or model == 'q52'
        points:
          - {address: 0x017E, metric: rotation_correct, value: raw == 123, valid: [123, 132], missing: 0}
      - {address: 0x0180, metric: run_seconds_total, scale: 360, when: run_hours}
      - {address: 0x0184, metric: maintenance_due_seconds, scale: 360, when: model == 'q15-96-b4w'}
      - when: model in ['q15-96-b4w', 'q52', 'q52-c3l']
        points:
          - {address: 0x0182, metric: partial_run_seconds_total, scale: 360}
          - {address: 0x0186, type: i32, metric: temperature_celsius, scale: 0.1}
      - when: model == 'mcou'
        type: i32
        scale: 0.001
        points:
          - {address: 0x0194, metric: power_angle_degrees}
          - {address: 0x0196, metric: phase_power_angle_degrees, each: phase}
      - when: model in ['q52', 'q52-c3l']
        points:
          - {address: 0x019C, metric: partial_active_energy_imported_watthours_total, scale: energy_multiplier}

      - when: dc
        points:
          - {address: 0x0122, type: i32, metric: dc_voltage_volts, scale: 0.001}
          - {address: 0x0124, type: i32, metric: dc_current_amperes, scale: 0.001}
          # 1 mAh is 3.6 C.
          - {address: 0x01A0, metric: dc_charge_imported_coulombs_total, scale: 3.6 * charge_multiplier}
          - {address: 0x01A2, metric: dc_charge_exported_coulombs_total, scale: 3.6 * charge_multiplier}
      - when: model == 'q52-c3l'
        type: i32
        scale: 0.001
        points:
          - {address: 0x0166, metric: dc_current_demand_max_amperes}
          - {address: 0x016C, metric: dc_current_demand_amperes}
