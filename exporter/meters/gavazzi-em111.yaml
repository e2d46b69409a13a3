title: Carlo Gavazzi EM111, EM112 and ET112
manual: Carlo Gavazzi's EM100/ET100 protocol
make: Carlo Gavazzi
models: [EM111, EM112, ET112]
backed_by: manual
factory: {baud: 9600, parity: none, stop_bits: 1}

limits: {max_registers: 50, mirrored: true}
table: input
order: CDAB
blocks: [[0x00, 0x35], [0x5000, 0x5006]]

settings:
  # In a longer read, this register is a part of a reading.
  code: {address: 0x0B, alone: true, missing: 0, example: 103}
  serial_number: {address: 0x5000, type: text, length: 7, layout: [_, letter], example: KY11101}

values:
  model: >-
    'EM111' if code in [101, 103, 114] else 'EM112' if code in [102, 104] else
    'ET112' if code in [120, 121] else ''

identify: not known(code) or model != ''
fingerprint: known(code)
info: {model: "{model}", serial: "{serial_number}"}

points:
  - type: i32
    missing: 0x7FFFFFFF  # overflow
    scale: 0.1
    points:
      - {address: 0x00, metric: phase_voltage_volts, labels: {phase: L1}}
      - {address: 0x02, metric: phase_current_amperes, labels: {phase: L1}, scale: 0.001}
      - {address: 0x04, metric: active_power_watts}
      - {address: 0x06, metric: apparent_power_voltamperes}
      - {address: 0x08, metric: reactive_power_vars}
      - {address: 0x0A, metric: active_power_demand_watts}
      - {address: 0x0C, metric: active_power_demand_max_watts}
      - {address: 0x0E, type: i16, missing: 0x7FFF, metric: power_factor_ratio, scale: 0.001}
      - {address: 0x0F, type: i16, missing: 0x7FFF, metric: frequency_hertz}
      - {address: 0x10, metric: active_energy_imported_watthours_total, scale: 100}
      - {address: 0x12, metric: reactive_energy_imported_varhours_total, scale: 100}
      - {address: 0x18, metric: tariff_active_energy_watthours_total, each: {tariff: 2}, scale: 100}
      - {address: 0x20, metric: active_energy_exported_watthours_total, scale: 100}
      - {address: 0x22, metric: reactive_energy_exported_varhours_total, scale: 100}

      # The total is also the one phase.
      - alias: true
        labels: {phase: L1}
        points:
          - {address: 0x04, metric: phase_active_power_watts}
          - {address: 0x06, metric: phase_apparent_power_voltamperes}
          - {address: 0x08, metric: phase_reactive_power_vars}
          - {address: 0x0E, type: i16, missing: 0x7FFF, metric: phase_power_factor_ratio, scale: 0.001}
