title: Electro Industries Shark 100
manual: Public register tables, and a recording of a Shark 100
make: Electro Industries
models: [Shark 100]
recorded: [Shark 100]

blocks: [[0, 15], [17, 18], [999, 1028], [1099, 1110], [0x7535, 0x7535]]

settings:
  model_name: {address: 0, type: text, length: 8, example: E141 Shark 100}
  serial_number: {address: 8, type: text, length: 8, example: "0052000001"}
  firmware: {address: 17, type: text, length: 2, example: "0047"}
  received: {address: 1099, type: i32, example: 1}
  delivered: {address: 1101, type: i32, example: 0}
  energy_exponent: {address: 0x7535, bit: 4, bit_count: 3, example: 3}
  energy_decimals: {address: 0x7535, bit: 0, bit_count: 3, example: 2}

values:
  watthours: 10 ** (energy_exponent - energy_decimals)
  # One of the two totals counts downwards, by a setting. The other goes with positive power.
  receives: received > 0 or delivered < 0

identify: not known(model_name) or 'Shark 100' in model_name
info: {model: "{model_name}", firmware: "{firmware}", serial: "{serial_number}"}

points:
  - type: f32
    points:
      - {address: 999, metric: phase_voltage_volts, each: phase}
      - {address: 1005, metric: line_voltage_volts, each: line}
      - {address: 1011, metric: phase_current_amperes, each: phase}
      - {address: 1017, metric: active_power_watts}
      - {address: 1019, metric: reactive_power_vars}
      - {address: 1021, metric: apparent_power_voltamperes}
      - {address: 1023, metric: power_factor_ratio}
      - {address: 1025, metric: frequency_hertz}
      - {address: 1027, metric: neutral_current_amperes}

  - type: i32
    scale: watthours
    points:
      - {address: 1099, metric: active_energy_imported_watthours_total, when: receives}
      - {address: 1101, metric: active_energy_imported_watthours_total, when: not receives}
      - {address: 1107, metric: reactive_energy_imported_varhours_total}

  - type: i32
    scale: -watthours
    valid: [-2147483647, 0]
    points:
      - {address: 1099, metric: active_energy_exported_watthours_total, when: not receives}
      - {address: 1101, metric: active_energy_exported_watthours_total, when: receives}
      - {address: 1109, metric: reactive_energy_exported_varhours_total}
