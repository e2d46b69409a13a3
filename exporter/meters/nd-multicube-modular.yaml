title: Northern Design multicube, modular
manual: multicube Modular Metering System Modbus Communications Manual, revision Beta 1.02
make: Northern Design
models: [multicube with SM352 modules]
backed_by: manual
limits: {timeout: 250ms, line_gap: 10ms, mirrored: true}
blocks:
  - [768, 1014]     # table 3, THD
  - [1280, 1462]    # table 5, demand
  - [1536, 1661]    # table 6, extremes of voltage and current demand
  - [1792, 2031]    # table 7, extremes of power demand
  - [7680, 7715]    # table 30, set-up
  - [8704, 8751]    # table 34, the logger
secret: [[7707, 7708]]
log_requests: day-files

settings:
  baud_code: {address: 7697, example: 96}
  parity_code: {address: 7698}
  meter_count: {address: 7704, example: 3}
  serial_number: {address: 7710, type: u32, example: 2041187}
  log_minutes: {address: 8704, example: 15}

# No register names the main unit.
identify: meter_count <= 20 and parity_code <= 2 and baud_code in [48, 96, 144, 192, 384, 560, 576, 1152]
info: {model: multicube, serial: "{serial_number}"}

points:
  - {address: 772, metric: phase_voltage_thd_ratio, each: phase, scale: 0.001}
  - address: 7687
    metric: clock_offset_seconds
    type: clock
    layout: [_, year, _, month, _, day, _, hour, _, minute, _, second]
  # The logger is an option, and a table of zeros would say that it runs.
  - when: log_minutes in [15, 20, 30]
    points:
      - {address: 8707, metric: daylight_saving_active, valid: [0, 1]}
      - {address: 8736, metric: logger_capacity_seconds, scale: 86400}
      - {address: 8740, metric: logger_overwriting, valid: [0, 1]}
      - {address: 8741, metric: logger_elapsed_seconds, scale: 86400}
      - {address: 8750, metric: logger_running, valid: [0, 1], value: raw == 0}
      - type: clock
        layout: [_, day, _, month, _, year]
        missing: 0
        points:
          - {address: 8744, metric: logger_first_day_timestamp_seconds}
          - {address: 8747, metric: logger_last_day_timestamp_seconds}

submeters:
  count: 20
  exists: n <= meter_count
  unit_offset: n
  loads: 3 if split else 0
  name: "{names[load]}"
  blocks:
    - [3072, 3083]    # table 12, peaks and THD
    - [3584, 3603]    # table 14, set-up
    - [4096, 4191]    # table 16, tariffs of three loads
    - [4352, 4383]    # table 17, tariffs of one
    - [7168, 7190]    # table 28, names
    - [7680, 7737]    # table 30, a three-phase meter
    - [7936, 7976]    # table 31, three single-phase meters

  settings:
    module_code: {address: 3584, example: 352}
    split: {address: 3585, valid: [0, 1], example: "{1 if n == 3 else 0}"}
    names: {address: 7170, type: text, length: 7, count: 3, example: ["Load {n}A", "Load {n}B", "Load {n}C"]}
    ki: {address: 7733, valid: [0, 9], example: 1}
    kvp: {address: 7734, valid: [0, 9], example: 2}
    kvl: {address: 7735, valid: [0, 9], example: 2}
    kp: {address: 7736, valid: [0, 9], example: 4}
    ke: {address: 7737, valid: [0, 9], example: 4}
    load_ke: {address: 7969, valid: [0, 9], example: 4}
    load_kp: {address: 7970, valid: [0, 9], example: 4}
    load_ki: {address: 7971, valid: [0, 9], example: 1}
    load_kv: {address: 7972, valid: [0, 9], example: 2}

  values:
    amperes: 10 ** (ki - 3)
    volts: 10 ** (kvp - 3)
    watts: 10 ** (kp - 3)
    load_amperes: 10 ** (load_ki - 3)
    load_volts: 10 ** (load_kv - 3)
    load_watts: 10 ** (load_kp - 3)

  identify: module_code == 352 and split <= 1

  points:
    - when: not split
      points:
        - type: u32
          scale: 10 ** (ke - 3)
          rollover: 100000000
          points:
            - {address: 7680, metric: active_energy_imported_watthours_total}
            - {address: 7682, metric: apparent_energy_voltamperehours_total}
            - {address: 7684, metric: reactive_energy_imported_varhours_total}
            - {address: 7686, metric: active_energy_exported_watthours_total}
            - {address: 4352, metric: tariff_active_energy_watthours_total, each: {tariff: 8}, step: 4}
            - {address: 4354, metric: tariff_reactive_energy_varhours_total, each: {tariff: 8}, step: 4}
        - {address: 7688, metric: phase_current_amperes, each: phase, scale: amperes}
        - {address: 7691, metric: phase_voltage_volts, each: phase, scale: volts}
        - {address: 7694, metric: line_voltage_volts, each: line, scale: 10 ** (kvl - 3)}
        - {address: 7697, metric: frequency_hertz, scale: 0.1}
        - {address: 7698, type: i16, metric: phase_power_factor_ratio, each: phase, scale: 0.001}
        - {address: 7701, type: i16, metric: power_factor_ratio, scale: 0.001}
        - {address: 7702, type: i16, metric: phase_active_power_watts, each: phase, scale: watts}
        - {address: 7705, type: i16, metric: active_power_watts, scale: watts}
        - {address: 7706, metric: phase_apparent_power_voltamperes, each: phase, scale: watts}
        - {address: 7709, metric: apparent_power_voltamperes, scale: watts}
        - {address: 7710, type: i16, metric: phase_reactive_power_vars, each: phase, scale: watts}
        - {address: 7713, type: i16, metric: reactive_power_vars, scale: watts}
        - {address: 7714, metric: phase_current_demand_amperes, each: phase, scale: amperes}
        - {address: 7717, metric: phase_voltage_demand_volts, each: phase, scale: volts}
        - {address: 7720, metric: phase_current_max_amperes, each: phase, scale: amperes}
        - {address: 7723, metric: phase_voltage_max_volts, each: phase, scale: volts}
        - {address: 7726, type: i16, metric: active_power_demand_watts, scale: watts}
        - {address: 7727, metric: apparent_power_demand_voltamperes, scale: watts}
        - {address: 7728, type: i16, metric: reactive_power_demand_vars, scale: watts}
        - {address: 7729, type: i16, metric: active_power_demand_max_watts, scale: watts}
        - {address: 7730, metric: apparent_power_demand_max_voltamperes, scale: watts}
        - {address: 7731, type: i16, metric: reactive_power_demand_max_vars, scale: watts}
        - {address: 7732, metric: neutral_current_amperes, scale: amperes}
        - {address: 3081, metric: phase_current_thd_ratio, each: phase, scale: 0.001}

        # The main unit's tables hold no scales, so these take the sub-meter's.
        - {address: 1286, main_stride: 9, type: i16, metric: phase_active_power_demand_watts, each: phase, scale: watts}
        - main_stride: 6
          each: phase
          points:
            - {address: 1542, metric: phase_current_demand_max_amperes, scale: amperes}
            - {address: 1545, metric: phase_current_demand_min_amperes, scale: amperes}
        - main_stride: 0
          each: phase
          points:
            - {address: 1536, metric: phase_voltage_demand_max_volts, scale: volts}
            - {address: 1539, metric: phase_voltage_demand_min_volts, scale: volts}
        - main_stride: 12
          type: i16
          scale: watts
          points:
            - {address: 1792, metric: phase_active_power_demand_max_watts, each: phase}
            - {address: 1795, metric: phase_active_power_demand_min_watts, each: phase}
            - {address: 1799, metric: active_power_demand_min_watts}
            - {address: 1801, metric: reactive_power_demand_min_vars}
            - {address: 1803, metric: apparent_power_demand_min_voltamperes, type: u16}

    - when: split
      each: load
      points:
        - type: u32
          scale: 10 ** (load_ke - 3)
          rollover: 100000000
          points:
            - {address: 7936, metric: active_energy_imported_watthours_total}
            - {address: 7942, metric: reactive_energy_imported_varhours_total}
            - each: {tariff: 8, load: 3}
              step: {tariff: 12}
              points:
                - {address: 4096, metric: tariff_active_energy_watthours_total}
                - {address: 4102, metric: tariff_reactive_energy_varhours_total}
        - {address: 7948, type: i16, metric: active_power_demand_max_watts, scale: load_watts}
        - {address: 7951, type: i16, metric: active_power_demand_watts, scale: load_watts}
        - {address: 7954, type: i16, metric: active_power_watts, scale: load_watts}
        - {address: 7957, type: i16, metric: reactive_power_vars, scale: load_watts}
        - {address: 7960, metric: apparent_power_voltamperes, scale: load_watts}
        - {address: 7963, metric: phase_current_amperes, scale: load_amperes}
        - {address: 7966, metric: phase_voltage_volts, scale: load_volts}
        - {address: 7973, type: i16, metric: power_factor_ratio, scale: 0.001}
        - {address: [7976, 7976, 7976], alias: true, metric: frequency_hertz, scale: 0.1}
        - {address: 3078, metric: phase_current_max_amperes, scale: load_amperes}
        - {address: 3081, metric: phase_current_thd_ratio, scale: 0.001}

        - {address: 1280, main_stride: 0, metric: phase_voltage_demand_volts, scale: load_volts}
        - {address: 1283, main_stride: 9, metric: phase_current_demand_amperes, scale: load_amperes}
        - {address: 1536, main_stride: 0, metric: phase_voltage_demand_max_volts, scale: load_volts}
        - {address: 1539, main_stride: 0, metric: phase_voltage_demand_min_volts, scale: load_volts}
        - {address: 1542, main_stride: 6, metric: phase_current_demand_max_amperes, scale: load_amperes}
        - {address: 1545, main_stride: 6, metric: phase_current_demand_min_amperes, scale: load_amperes}
        - {address: 1795, main_stride: 12, type: i16, metric: active_power_demand_min_watts, scale: load_watts}
