title: Continental Control Systems WattNode Modbus
manual: The WattNode WNC Modbus manual V18
make: Continental Control Systems
models: [WattNode WNC-3Y-MB, WattNode WNC-3D-MB]
backed_by: manual
factory: {baud: 9600, parity: none, stop_bits: 1, note: Switches set a WattNode's address}

order: CDAB
blocks: [[1000, 1033], [1100, 1181], [1700, 1701], [1706, 1707]]

settings:
  serial_number: {address: 1700, type: u32, missing: [0, 0xFFFFFFFF], example: 4100001}
  code: {address: 1706, missing: 0, example: 202}
  firmware: {address: 1707, missing: 0, example: 18}

identify: not known(code) or 201 <= code <= 207
fingerprint: known(code)
info:
  model: "WNC-{['3Y-208', '3Y-400', '3Y-480', '3Y-600', '3D-240', '3D-400', '3D-480'][code - 200]}-MB"
  firmware: "{firmware}"
  serial: "{serial_number}"

points:
  - type: f32
    points:
      - {address: 1008, metric: active_power_watts}
      - {address: 1010, metric: phase_active_power_watts, each: phase}
      - {address: 1018, metric: phase_voltage_volts, each: phase}
      - {address: 1026, metric: line_voltage_volts, each: line}
      - {address: 1032, metric: frequency_hertz}
      - {address: 1122, metric: reactive_energy_net_varhours, scale: 1000}
      - {address: 1138, metric: power_factor_ratio}
      - {address: 1140, metric: phase_power_factor_ratio, each: phase}
      - {address: 1146, metric: reactive_power_vars}
      - {address: 1148, metric: phase_reactive_power_vars, each: phase}
      - {address: 1154, metric: apparent_power_voltamperes}
      - {address: 1156, metric: phase_apparent_power_voltamperes, each: phase}
      - {address: 1162, metric: phase_current_amperes, each: phase}
      - {address: 1168, metric: active_power_demand_watts}
      - {address: 1170, metric: active_power_demand_min_watts}
      - {address: 1172, metric: active_power_demand_max_watts}
      - {address: 1174, metric: apparent_power_demand_voltamperes}
      - {address: 1176, metric: phase_active_power_demand_watts, each: phase}

  - type: f32
    scale: 1000
    rollover: 1e8
    points:
      - {address: 1006, metric: active_energy_imported_watthours_total}
      - {address: 1106, metric: phase_active_energy_imported_watthours_total, each: phase}
      - {address: 1130, metric: apparent_energy_voltamperehours_total}

  # Exported energy counts downwards from 0.
  - type: f32
    scale: -1000
    valid: [-1e8, 0]
    points:
      - {address: 1114, metric: active_energy_exported_watthours_total}
      - {address: 1116, metric: phase_active_energy_exported_watthours_total, each: phase}
