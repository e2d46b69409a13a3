title: Northern Design MultiCube
manual: MultiCube Modbus Serial Communications Installation and Protocol Guide, revision 1.02
make: Northern Design
models: [MultiCube types 1 to 6]
backed_by: manual
factory: {parity: none, stop_bits: 1}
limits: {timeout: 100ms, line_gap: 5ms, mirrored: true}
blocks:
  - [512, 521]      # table 2, energy
  - [2816, 2840]    # table 11, instantaneous
  - [3072, 3077]    # table 12, more instantaneous
  - [3328, 3336]    # table 13, peaks
  - [3584, 3593]    # table 14, set-up
  - [3840, 3845]    # tables 15 and 16, from software 1.04
  - [4096, 4101]
  - [4352, 4357]    # tables 17 and 18, type 6 only
  - [4608, 4613]

options:
  demand_scale: {default: 10, help: "The scale of power demand, relative to that of power."}

settings:
  ke: {address: 512, type: u32, valid: [0, 9], example: 5}
  ki: {address: 2837, valid: [0, 9], example: 2}
  kvp: {address: 2838, valid: [0, 9], example: 2}
  kvl: {address: 2839, valid: [0, 9], example: 2}
  kp: {address: 2840, valid: [0, 9], example: 5}
  model_code: {address: 3590, example: 100}
  meter_type: {address: 3591, example: 6}
  software: {address: 3592, example: 0x14}

values:
  amperes: 10 ** (ki - 3)
  volts: 10 ** (kvp - 3)
  watts: 10 ** (kp - 3)

identify: model_code == 100
info:
  model: MultiCube type {meter_type}
  firmware: "{software >> 4}.{software & 15:02}"

points:
  - type: u32
    scale: 10 ** (ke - 3)
    rollover: 100000000
    points:
      - {address: 514, metric: active_energy_imported_watthours_total}
      - {address: 516, metric: apparent_energy_voltamperehours_total}
      - {address: 518, metric: reactive_energy_imported_varhours_total}
      - {address: 520, metric: reactive_energy_exported_varhours_total}

  - type: i16
    points:
      - {address: 2816, metric: active_power_watts, scale: watts}
      - {address: 2817, metric: apparent_power_voltamperes, scale: watts}
      - {address: 2818, metric: reactive_power_vars, scale: watts}
      - {address: 2819, metric: power_factor_ratio, scale: 0.001}
      - {address: 2820, metric: frequency_hertz, scale: 0.1}
      - {address: 2821, metric: phase_voltage_volts, each: phase, step: 3, scale: volts}
      - {address: 2822, metric: phase_current_amperes, each: phase, step: 3, scale: amperes}
      - {address: 2823, metric: phase_active_power_watts, each: phase, step: 3, scale: watts}
      - {address: 2830, metric: phase_power_factor_ratio, each: phase, scale: 0.001}
      - {address: 2833, metric: line_voltage_volts, each: line, scale: 10 ** (kvl - 3)}
      - {address: 2836, metric: neutral_current_amperes, scale: amperes}
      - {address: 3072, metric: phase_apparent_power_voltamperes, each: phase, scale: watts}
      - {address: 3075, metric: phase_reactive_power_vars, each: phase, scale: watts}

      - {address: 3328, metric: phase_current_max_amperes, each: phase, scale: amperes}
      - {address: 3331, metric: phase_voltage_max_volts, each: phase, scale: volts}
      # The guide's "kW/10" is a count of ten, as its "seconds/10" is.
      - {address: 3334, metric: active_power_demand_max_watts, scale: watts * demand_scale}
      - {address: 3336, metric: active_power_demand_watts, scale: watts * demand_scale}

  - when: software >= 0x14
    each: phase
    points:
      - {address: 3840, metric: phase_current_demand_max_amperes, scale: amperes}
      - {address: 3843, metric: phase_voltage_demand_max_volts, scale: volts}
      - {address: 4096, metric: phase_current_demand_amperes, scale: amperes}
      - {address: 4099, metric: phase_voltage_demand_volts, scale: volts}

  # Table 18 repeats the active demand of table 13 at 4608 and 4611.
  - when: meter_type == 6
    points:
      - {address: 4352, metric: phase_voltage_thd_ratio, each: phase, scale: 0.001}
      - {address: 4355, metric: phase_current_thd_ratio, each: phase, scale: 0.001}
      - {address: 4609, metric: apparent_power_demand_voltamperes, scale: watts * demand_scale}
      - {address: 4610, metric: reactive_power_demand_vars, scale: watts * demand_scale}
      - {address: 4612, metric: apparent_power_demand_max_voltamperes, scale: watts * demand_scale}
      - {address: 4613, metric: reactive_power_demand_max_vars, scale: watts * demand_scale}
