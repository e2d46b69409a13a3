title: Honeywell E-Mon Multi-Mon, and SATEC BFM136
manual: Multi-Mon Modbus Communications Protocol Reference Guide, revision A6
make: Honeywell E-Mon
models: [Multi-Mon/036, SATEC BFM136]
backed_by: manual
factory: {unit: 1, note: Its sub-meters take addresses 1 to 12.}
limits: {max_registers: 120, timeout: 500ms, mirrored: true}
order: CDAB
high_addresses: true
blocks:
  - [240, 243]        # conversion scales
  - [19456, 19459]    # the tariff in force
  - [44294, 44441]    # status
  - [46080, 46207]    # identification
  - [46208, 46399]    # basic set-up and options
  - [46416, 46447]    # clock
  - [46448, 46479]    # the two ports
  - [46928, 47071]    # channel assignments
  - [55574, 55701]    # daily tariff profiles
  - [56672, 56687]    # billing registers
  - [56928, 56943]    # their sources
secret: [[46704, 46715], [46784, 46879]]
log_requests: file-transfer

options:
  format: {default: long, choices: [long, scaled], side_by_side: true, help: 32-bit values or 16-bit scaled ones.}
  first_submeter: {default: 1, help: "The lowest sub-meter in use. Without sub-meter 1, the base address is silent."}
  gateway_offset: {default: 0, help: What a gateway adds to the addresses that are set in the device.}

settings:
  raw_low: {address: 240}
  raw_high: {address: 241, example: 9999}
  voltage_scale: {address: 242, valid: [1, 1000], example: 600}
  serial_number: {address: 46080, type: u32, example: 1804321}
  model_id: {address: 46082, type: u32, example: 136}
  model_name: {address: 46084, type: text, length: 8, order: BADC, example: Multi-Mon/036}
  version: {address: 46100, example: 1805}
  build: {address: 46101, example: 6}
  pt_tenths: {address: 46209, valid: [10, 65000], example: 10}
  roll_code: {address: 46257, example: 5}
  port: {address: 44342, valid: [0, 1]}
  com1_address: {address: 46450, valid: [1, 247]}
  com2_address: {address: 46466, valid: [1, 247]}
  ct_primaries: {address: 46928, count: 36, step: 4, example: [100, 50, 200]}
  l1_inputs: {address: 46929, count: 36, step: 4, valid: [0, 36], example: [1, 0, 5]}
  l2_inputs: {address: 46930, count: 36, step: 4, valid: [0, 36], example: [2, 4, 6]}
  l3_inputs: {address: 46931, count: 36, step: 4, valid: [0, 36], example: [3, 0, 7]}
  # The high byte of each tariff change is its tariff, from 0.
  scheduled: {address: 55574, count: 128, bit: 8, bit_count: 8, example: [0, 1]}
  # 1 is kWh, 2 kvarh, 3 kVAh.
  register_units: {address: 56673, count: 4, step: 4, example: [1]}
  register_flags: {address: 56674, count: 4, step: 4, example: [15]}
  targets: {address: 56929, count: 4, step: 4}

values:
  pt_ratio: pt_tenths / 10
  volts: 0.1 if pt_ratio == 1 else 1
  watts: 1 if pt_ratio == 1 else 1000
  v_max: voltage_scale * pt_ratio
  wrap: 10 ** (roll_code + 4) if 2 <= roll_code <= 5 else 10 ** 9
  # 18.5.6 is 180506.
  release: version * 100 + build
  tariff_count: 6 if release >= 180401 else 4
  has_channels: known(l1_inputs) and known(l2_inputs) and known(l3_inputs)
  # Where both ports have one address, it does not matter which is in use.
  is_com1: (known(com1_address) and known(com2_address) and com1_address == com2_address) or port == 0
  port_address: com1_address if is_com1 else com2_address

identify: model_id in [36, 136] or 'Multi-Mon' in model_name or 'BFM136' in model_name
info:
  model: "{model_name}"
  firmware: "{version // 100}.{version % 100}.{build}"
  serial: "{serial_number}"

points:
  - {address: 19456, type: u32, metric: active_tariff, offset: 1}
  - {address: 19458, type: u32, metric: active_tariff_profile, offset: 1}
  - {address: 46416, type: u32, metric: clock_offset_seconds}
  - {address: 46428, metric: daylight_saving_active}
  - address: 44326
    type: u32
    metric: diagnostic_latched
    points:
      - {bit: 2, labels: {flag: ram_error}}
      - {bit: 3, labels: {flag: cpu_watchdog_reset}}
      - {bit: 4, labels: {flag: sampling_fault}}
      - {bit: 5, labels: {flag: cpu_exception}}
      - {bit: 7, labels: {flag: software_watchdog_reset}}
      - {bit: 8, labels: {flag: power_down}}
      - {bit: 9, labels: {flag: device_reset}}
      - {bit: 10, labels: {flag: configuration_reset}}
      - {bit: 11, labels: {flag: clock_fault}}
      - {bit: 14, labels: {flag: flash_fault}}
  - {address: 44394, metric: modem_signal_dbm, scale: -1, missing: [0, 0xFFFF]}
  - {address: 44395, metric: modem_registered, value: raw == 2, missing: [0, 0xFFFF]}
  - missing: 0xFFFF
    points:
      - {address: 44410, metric: client_connections_total, labels: {client: expertpower}}
      - {address: 44411, metric: client_connection_failures_total, labels: {client: expertpower}}
      - {address: 44412, metric: client_connections_total, labels: {client: notification}}
      - {address: 44413, metric: client_connection_failures_total, labels: {client: notification}}

submeters:
  count: 40
  exists: has_channels and ((n <= 36 and (l1_inputs[n] or l2_inputs[n] or l3_inputs[n])) or 0x7F00 + n - 1 in targets)
  unit_offset: n - 1
  # Every sub-meter holds the shared settings, so any of them would pass for the first.
  base: port_address + gateway_offset
  main_offset: first_submeter - 1
  blocks:
    # 16-bit scaled values
    - [256, 308]
    - [4640, 4655]
    - [4672, 4704]
    - [4928, 4932]
    - [4992, 5021]
    - [5088, 5095]
    - [7104, 7120]
    - [7488, 7499]
    - [7552, 7563]
    - [7616, 7627]
    - [7680, 7691]
    - [8000, 8003]
    - [8032, 8035]
    - [8064, 8067]
    - [8160, 8163]
    - [8192, 8197]
    - [8224, 8229]
    - [8256, 8261]
    - [8320, 8325]
    # 32-bit values
    - [13888, 13919]
    - [13952, 14017]
    - [14336, 14355]
    - [14464, 14473]
    - [14592, 14651]
    - [14720, 14737]
    - [14784, 14791]
    - [19584, 19595]
    - [19712, 19723]
    - [19840, 19851]
    - [19968, 19979]
    - [20608, 20615]
    - [20736, 20743]
    # Maximum demands with their times
    - [37504, 37519]
    - [37632, 37699]
    - [38144, 38167]
    - [38272, 38295]
    - [38400, 38423]
    - [38656, 38679]
    # Setpoints
    - [44294, 44441]

  values:
    # Bit 0 is L1. Sub-meters 37 to 40 can have no inputs.
    wired: (l1_inputs[n] > 0) + 2 * (l2_inputs[n] > 0) + 4 * (l3_inputs[n] > 0) if n <= 36 else 0
    # Without an input it is a totalizer, whose sums go to the billing registers: it has only the tariffs group.
    measuring: wired > 0
    i_max: 2 * ct_primaries[n]
    p_uncapped: 1000 * round(2 * v_max * i_max / 1000)
    p_max: min(p_uncapped, 9999000) if pt_ratio == 1 else p_uncapped

  x-rows:
    - &phases {each: phase, when: wired >> (phase - 1) & 1}
    - &lines {each: line, when: "wired & [3, 6, 5][line] == [3, 6, 5][line]"}
    # A time is valid from 2000 on.
    - &stamp {type: u32, missing: 0, valid: [946684800, 0xFFFFFFFF]}
    - &active {when: "register_units[register] == 1"}
    - &reactive {when: "register_units[register] == 2"}
    - &apparent {when: "register_units[register] == 3"}
    - &tariffs
      each: {register: 4, tariff: 6}
      when: register_flags[register] & 1 and tariff <= tariff_count and tariff - 1 in scheduled
    - &billing_energy
      - {<<: *active, metric: billing_active_energy_watthours_total}
      - {<<: *reactive, metric: billing_reactive_energy_varhours_total}
      - {<<: *apparent, metric: billing_apparent_energy_voltamperehours_total}
    - &tariff_energy
      - {<<: *active, metric: tariff_active_energy_watthours_total}
      - {<<: *reactive, metric: tariff_reactive_energy_varhours_total}
      - {<<: *apparent, metric: tariff_apparent_energy_voltamperehours_total}
    - &billing_demand
      - {<<: *active, metric: billing_active_power_demand_watts}
      - {<<: *reactive, metric: billing_reactive_power_demand_vars}
      - {<<: *apparent, metric: billing_apparent_power_demand_voltamperes}
    - &billing_accumulated
      - {<<: *active, metric: billing_active_power_demand_accumulated_watts}
      - {<<: *reactive, metric: billing_reactive_power_demand_accumulated_vars}
      - {<<: *apparent, metric: billing_apparent_power_demand_accumulated_voltamperes}
    - &billing_max
      - {<<: *active, metric: billing_active_power_demand_max_watts}
      - {<<: *reactive, metric: billing_reactive_power_demand_max_vars}
      - {<<: *apparent, metric: billing_apparent_power_demand_max_voltamperes}
    - &tariff_max
      - {<<: *active, metric: tariff_active_power_demand_max_watts}
      - {<<: *reactive, metric: tariff_reactive_power_demand_max_vars}
      - {<<: *apparent, metric: tariff_apparent_power_demand_max_voltamperes}

  points:
    # Both formats.
    - when: measuring
      type: u32
      points:
        - scale: 100
          rollover: wrap
          points:
            - {address: 14720, metric: active_energy_imported_watthours_total}
            - {address: 14722, metric: active_energy_exported_watthours_total, when: release >= 180501}
            - {address: 14728, metric: reactive_energy_imported_varhours_total}
            - {address: 14730, metric: reactive_energy_exported_varhours_total, when: release >= 180501}
            - {address: 14736, metric: apparent_energy_voltamperehours_total}
        - <<: *stamp
          points:
            - {address: 37634, metric: phase_voltage_demand_max_timestamp_seconds, <<: *phases, step: 4}
            - {address: 37646, metric: phase_current_demand_max_timestamp_seconds, <<: *phases, step: 4}
            - {address: 37670, metric: active_power_demand_max_timestamp_seconds}
            - {address: 37674, metric: reactive_power_demand_max_timestamp_seconds}
            - {address: 37678, metric: apparent_power_demand_max_timestamp_seconds}
            - {address: 37694, metric: active_power_exported_demand_max_timestamp_seconds, when: release >= 180501}
            - {address: 37698, metric: reactive_power_exported_demand_max_timestamp_seconds, when: release >= 180501}
        - {address: 44294, bit: 0, metric: setpoint_operated, each: {setpoint: 4}}
        - {address: 44310, type: u16, bit: 0, metric: setpoint_latched, each: {setpoint: 4}}
    - <<: *stamp
      points:
        - address: 37506
          each: {register: 4}
          step: 4
          points:
            - {<<: *active, metric: billing_active_power_demand_max_timestamp_seconds}
            - {<<: *reactive, metric: billing_reactive_power_demand_max_timestamp_seconds}
            - {<<: *apparent, metric: billing_apparent_power_demand_max_timestamp_seconds}
        - <<: *tariffs
          address: [38146, 38402, 38658, 38274]
          step: 4
          points:
            - {<<: *active, metric: tariff_active_power_demand_max_timestamp_seconds}
            - {<<: *reactive, metric: tariff_reactive_power_demand_max_timestamp_seconds}
            - {<<: *apparent, metric: tariff_apparent_power_demand_max_timestamp_seconds}

    - when: format == 'long'
      type: u32
      points:
        - when: measuring
          points:
            - {address: 13952, metric: phase_voltage_volts, <<: *phases, scale: volts}
            - {address: 13958, metric: phase_current_amperes, <<: *phases, scale: 0.01}
            - {address: 13964, type: i32, metric: phase_active_power_watts, <<: *phases, scale: watts}
            - {address: 13970, type: i32, metric: phase_reactive_power_vars, <<: *phases, scale: watts}
            - {address: 13976, metric: phase_apparent_power_voltamperes, <<: *phases, scale: watts}
            - {address: 13982, type: i32, metric: phase_power_factor_ratio, <<: *phases, scale: 0.001}
            - {address: 14012, metric: line_voltage_volts, <<: *lines, scale: volts}
            - {address: 14336, type: i32, metric: active_power_watts, scale: watts}
            - {address: 14338, type: i32, metric: reactive_power_vars, scale: watts}
            - {address: 14340, metric: apparent_power_voltamperes, scale: watts}
            - {address: 14342, type: i32, metric: power_factor_ratio, scale: 0.001}
            - {address: 14466, metric: neutral_current_amperes, scale: 0.01, when: wired == 7}
            - {address: 14468, metric: frequency_hertz, scale: 0.01}
            - {address: 14470, metric: voltage_unbalance_ratio, scale: 0.001, when: wired == 7}
            - {address: 14472, metric: current_unbalance_ratio, scale: 0.001, when: wired == 7}
            - {address: 14592, metric: phase_voltage_demand_volts, <<: *phases, scale: volts}
            - {address: 14598, metric: phase_current_demand_amperes, <<: *phases, scale: 0.01}
            - {address: 37632, metric: phase_voltage_demand_max_volts, <<: *phases, step: 4, scale: volts}
            - {address: 37644, metric: phase_current_demand_max_amperes, <<: *phases, step: 4, scale: 0.01}
            - scale: watts
              points:
                - {address: 14610, metric: active_power_demand_watts}
                - {address: 14612, metric: reactive_power_demand_vars}
                - {address: 14614, metric: apparent_power_demand_voltamperes}
                - {address: 14622, metric: active_power_demand_accumulated_watts}
                - {address: 14624, metric: reactive_power_demand_accumulated_vars}
                - {address: 14626, metric: apparent_power_demand_accumulated_voltamperes}
                - {address: 14628, metric: active_power_demand_predicted_watts}
                - {address: 14630, metric: reactive_power_demand_predicted_vars}
                - {address: 14632, metric: apparent_power_demand_predicted_voltamperes}
                - {address: 37668, metric: active_power_demand_max_watts}
                - {address: 37672, metric: reactive_power_demand_max_vars}
                - {address: 37676, metric: apparent_power_demand_max_voltamperes}
                - when: release >= 180501
                  points:
                    - {address: 14640, metric: active_power_exported_demand_watts}
                    - {address: 14642, metric: reactive_power_exported_demand_vars}
                    - {address: 14644, metric: active_power_exported_demand_accumulated_watts}
                    - {address: 14646, metric: reactive_power_exported_demand_accumulated_vars}
                    - {address: 14648, metric: active_power_exported_demand_predicted_watts}
                    - {address: 14650, metric: reactive_power_exported_demand_predicted_vars}
                    - {address: 37692, metric: active_power_exported_demand_max_watts}
                    - {address: 37696, metric: reactive_power_exported_demand_max_vars}
            - when: release >= 180401
              points:
                - {address: 13888, metric: phase_voltage_phasor_volts, <<: *phases, scale: volts}
                - {address: 13896, metric: phase_current_phasor_amperes, <<: *phases, scale: 0.01}
                - {address: 13904, type: i32, metric: phase_voltage_angle_degrees, <<: *phases, scale: 0.1}
                - {address: 13912, type: i32, metric: phase_current_angle_degrees, <<: *phases, scale: 0.1}
        - scale: 100
          rollover: wrap
          points:
            - {address: 14784, each: {register: 4}, points: *billing_energy}
            - {address: [19584, 19712, 19840, 19968], <<: *tariffs, points: *tariff_energy}
        - scale: watts
          points:
            - {address: 20608, each: {register: 4}, points: *billing_accumulated}
            - {address: 20736, each: {register: 4}, points: *billing_demand}

    # A totalizer has no CT, and so no Pmax to scale by. These come in the same reads as their times.
    - when: format == 'long' or not measuring
      type: u32
      scale: watts
      points:
        - {address: 37504, each: {register: 4}, step: 4, points: *billing_max}
        - {address: [38144, 38400, 38656, 38272], <<: *tariffs, step: 4, points: *tariff_max}

    - when: format == 'scaled'
      points:
        - when: measuring
          valid: [raw_low, raw_high]
          points:
            - {address: 256, metric: phase_voltage_volts, <<: *phases, span: [0, v_max]}
            - {address: 259, metric: phase_current_amperes, <<: *phases, span: [0, i_max]}
            - {address: 262, metric: phase_active_power_watts, <<: *phases, span: [-p_max, p_max]}
            - {address: 265, metric: phase_reactive_power_vars, <<: *phases, span: [-p_max, p_max]}
            - {address: 268, metric: phase_apparent_power_voltamperes, <<: *phases, span: [-p_max, p_max]}
            - {address: 271, metric: phase_power_factor_ratio, <<: *phases, span: [-1, 1]}
            - {address: 274, metric: power_factor_ratio, span: [-1, 1]}
            - {address: 275, metric: active_power_watts, span: [-p_max, p_max]}
            - {address: 276, metric: reactive_power_vars, span: [-p_max, p_max]}
            - {address: 277, metric: apparent_power_voltamperes, span: [-p_max, p_max]}
            - {address: 278, metric: neutral_current_amperes, span: [0, i_max], when: wired == 7}
            - {address: 279, metric: frequency_hertz, span: [45, 65]}
            - {address: 4702, metric: line_voltage_volts, <<: *lines, span: [0, v_max]}
            - {address: 4931, metric: voltage_unbalance_ratio, span: [0, 3], when: wired == 7}
            - {address: 4932, metric: current_unbalance_ratio, span: [0, 3], when: wired == 7}
            - {address: 4992, metric: phase_voltage_demand_volts, <<: *phases, span: [0, v_max]}
            - {address: 4995, metric: phase_current_demand_amperes, <<: *phases, span: [0, i_max]}
            - {address: 7104, metric: phase_voltage_demand_max_volts, <<: *phases, span: [0, v_max]}
            - {address: 7107, metric: phase_current_demand_max_amperes, <<: *phases, span: [0, i_max]}
            - span: [0, p_max]
              points:
                - {address: 5001, metric: active_power_demand_watts}
                - {address: 5002, metric: reactive_power_demand_vars}
                - {address: 5003, metric: apparent_power_demand_voltamperes}
                - {address: 5007, metric: active_power_demand_accumulated_watts}
                - {address: 5008, metric: reactive_power_demand_accumulated_vars}
                - {address: 5009, metric: apparent_power_demand_accumulated_voltamperes}
                - {address: 5010, metric: active_power_demand_predicted_watts}
                - {address: 5011, metric: reactive_power_demand_predicted_vars}
                - {address: 5012, metric: apparent_power_demand_predicted_voltamperes}
                - {address: 7113, metric: active_power_demand_max_watts}
                - {address: 7114, metric: reactive_power_demand_max_vars}
                - {address: 7115, metric: apparent_power_demand_max_voltamperes}
                - when: release >= 180501
                  points:
                    - {address: 5016, metric: active_power_exported_demand_watts}
                    - {address: 5017, metric: reactive_power_exported_demand_vars}
                    - {address: 5018, metric: active_power_exported_demand_accumulated_watts}
                    - {address: 5019, metric: reactive_power_exported_demand_accumulated_vars}
                    - {address: 5020, metric: active_power_exported_demand_predicted_watts}
                    - {address: 5021, metric: reactive_power_exported_demand_predicted_vars}
                    - {address: 7119, metric: active_power_exported_demand_max_watts}
                    - {address: 7120, metric: reactive_power_exported_demand_max_vars}
            - when: release >= 180401
              points:
                - {address: 4640, metric: phase_voltage_phasor_volts, <<: *phases, span: [0, v_max]}
                - {address: 4644, metric: phase_current_phasor_amperes, <<: *phases, span: [0, i_max]}
                - {address: 4648, metric: phase_voltage_angle_degrees, <<: *phases, span: [-180, 180]}
                - {address: 4652, metric: phase_current_angle_degrees, <<: *phases, span: [-180, 180]}
        - type: u32
          scale: 100
          rollover: wrap
          points:
            - {address: 5088, each: {register: 4}, points: *billing_energy}
            - {address: [7488, 7552, 7616, 7680], <<: *tariffs, points: *tariff_energy}
        - when: measuring
          valid: [raw_low, raw_high]
          span: [0, p_max]
          points:
            - {address: 8000, each: {register: 4}, points: *billing_accumulated}
            - address: 8032
              each: {register: 4}
              points:
                - {<<: *active, metric: billing_active_power_demand_block_watts}
                - {<<: *reactive, metric: billing_reactive_power_demand_block_vars}
                - {<<: *apparent, metric: billing_apparent_power_demand_block_voltamperes}
            - {address: 8064, each: {register: 4}, points: *billing_demand}
            - {address: 8160, each: {register: 4}, points: *billing_max}
            - {address: [8192, 8256, 8320, 8224], <<: *tariffs, points: *tariff_max}
