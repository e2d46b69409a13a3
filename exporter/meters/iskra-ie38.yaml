title: Iskra IE38, IE35 and WM3, and Finder 7M.38
manual: Iskra's own library, and public register tables
make: Iskra
models: [IE38, IE35, WM3, Finder 7M.38]
factory: {baud: 19200, parity: none, stop_bits: 2, unit: 33, note: An Iskra may start at 115200 baud}

table: input
blocks: [[1, 14], [100, 190], [400, 463], [2750, 2845]]

options:
  counters:
    choices: [normal, swapped]
    default: normal
    help: Choose swapped if imported and exported energy are the other way round on the display.

settings:
  model_name: {address: 1, type: text, length: 8, example: IE38MD}
  serial_number: {address: 9, type: text, length: 4, example: X0000001}
  firmware: {address: 13, missing: 0, example: 105}
  exponent1: {address: 401, type: i16, valid: [-9, 9]}
  exponent2: {address: 402, type: i16, valid: [-9, 9]}
  exponent3: {address: 403, type: i16, valid: [-9, 9]}
  exponent4: {address: 404, type: i16, valid: [-9, 9]}
  is_reversed: {table: holding, address: 151, bit: 1, example: 0}
  # What each of the four counters counts: a word for the kind of energy, and one for the quadrants.
  setup1: {table: holding, address: 421, type: u32, example: 0x10009}
  setup2: {table: holding, address: 425, type: u32, example: 0x20003}
  setup3: {table: holding, address: 429, type: u32, example: 0x10006}
  setup4: {table: holding, address: 433, type: u32, example: 0x2000C}
  wm3_setup2: {table: holding, address: 431, type: u32}
  wm3_setup3: {table: holding, address: 441, type: u32}
  wm3_setup4: {table: holding, address: 451, type: u32}

values:
  is_wm3: known(model_name) and begins(model_name, 'WM3')
  counter1: setup1 & 0x3000F
  counter2: (wm3_setup2 if is_wm3 else setup2) & 0x3000F
  counter3: (wm3_setup3 if is_wm3 else setup3) & 0x3000F
  counter4: (wm3_setup4 if is_wm3 else setup4) & 0x3000F
  is_swapped: (is_reversed == 1) != (counters == 'swapped')
  wh_in: 0x10006 if is_swapped else 0x10009
  wh_out: 0x10009 if is_swapped else 0x10006
  varh_in: 0x2000C if is_swapped else 0x20003
  varh_out: 0x20003 if is_swapped else 0x2000C
  vah: 0x3000F

identify: not known(model_name) or begins(model_name, 'IE38', 'IE35', 'WM3') or '7M' in model_name
fingerprint: known(model_name)
info: {model: "{model_name}", firmware: "{firmware // 100}.{firmware % 100:02}", serial: "{serial_number}"}

points:
  # The top byte is a signed exponent of ten.
  - type: i32
    value: (raw & 0xFFFFFF) * 10 ** (raw >> 24)
    points:
      - {address: 105, metric: frequency_hertz}
      - {address: 107, metric: phase_voltage_volts, each: phase}
      - {address: 118, metric: line_voltage_volts, each: line}
      - {address: 126, metric: phase_current_amperes, each: phase}
      - {address: 156, metric: apparent_power_voltamperes}
      - {address: 158, metric: phase_apparent_power_voltamperes, each: phase}

  # The same, with a signed number below it.
  - type: i32
    value: ((raw & 0x7FFFFF) - (raw & 0x800000)) * 10 ** (raw >> 24)
    points:
      - {address: 140, metric: active_power_watts}
      - {address: 142, metric: phase_active_power_watts, each: phase}
      - {address: 148, metric: reactive_power_vars}
      - {address: 150, metric: phase_reactive_power_vars, each: phase}

  # The top byte is set while exporting.
  - type: i32
    value: (raw & 0xFFFF) * (-1 if raw >> 24 else 1)
    scale: 0.0001
    points:
      - {address: 164, metric: power_factor_ratio}
      - {address: 166, metric: phase_power_factor_ratio, each: phase}

  - {address: 182, metric: phase_voltage_thd_ratio, each: phase, scale: 0.0001}
  - {address: 188, metric: phase_current_thd_ratio, each: phase, scale: 0.0001}

  # Any counter may hold any total. If two hold the same one, the first is served.
  - {address: 2752, type: f32, when: not is_wm3, points: &counter1 [
      {when: counter1 == wh_in, metric: active_energy_imported_watthours_total},
      {when: counter1 == wh_out, metric: active_energy_exported_watthours_total},
      {when: counter1 == varh_in, metric: reactive_energy_imported_varhours_total},
      {when: counter1 == varh_out, metric: reactive_energy_exported_varhours_total},
      {when: counter1 == vah, metric: apparent_energy_voltamperehours_total}]}
  - {address: 2754, type: f32, when: not is_wm3, points: &counter2 [
      {when: counter2 == wh_in, metric: active_energy_imported_watthours_total},
      {when: counter2 == wh_out, metric: active_energy_exported_watthours_total},
      {when: counter2 == varh_in, metric: reactive_energy_imported_varhours_total},
      {when: counter2 == varh_out, metric: reactive_energy_exported_varhours_total},
      {when: counter2 == vah, metric: apparent_energy_voltamperehours_total}]}
  - {address: 2756, type: f32, when: not is_wm3, points: &counter3 [
      {when: counter3 == wh_in, metric: active_energy_imported_watthours_total},
      {when: counter3 == wh_out, metric: active_energy_exported_watthours_total},
      {when: counter3 == varh_in, metric: reactive_energy_imported_varhours_total},
      {when: counter3 == varh_out, metric: reactive_energy_exported_varhours_total},
      {when: counter3 == vah, metric: apparent_energy_voltamperehours_total}]}
  - {address: 2758, type: f32, when: not is_wm3, points: &counter4 [
      {when: counter4 == wh_in, metric: active_energy_imported_watthours_total},
      {when: counter4 == wh_out, metric: active_energy_exported_watthours_total},
      {when: counter4 == varh_in, metric: reactive_energy_imported_varhours_total},
      {when: counter4 == varh_out, metric: reactive_energy_exported_varhours_total},
      {when: counter4 == vah, metric: apparent_energy_voltamperehours_total}]}

  - {address: 406, type: i32, when: is_wm3, scale: 10 ** exponent1, points: *counter1}
  - {address: 408, type: i32, when: is_wm3, scale: 10 ** exponent2, points: *counter2}
  - {address: 410, type: i32, when: is_wm3, scale: 10 ** exponent3, points: *counter3}
  - {address: 412, type: i32, when: is_wm3, scale: 10 ** exponent4, points: *counter4}
