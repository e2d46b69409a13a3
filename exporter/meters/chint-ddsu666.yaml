title: Chint DDSU666
manual: Chint's DDSU666 manual ZTY0.464.922
make: Chint
models: [DDSU666]
backed_by: manual
factory: {baud: 9600, parity: none, stop_bits: 2, note: A Chint may speak DL/T 645 until it is set to Modbus}

blocks: [[0x2000, 0x2011], [0x4000, 0x4001], [0x400A, 0x400B]]

points:
  - type: f32
    points:
      - {address: 0x2000, metric: phase_voltage_volts, labels: {phase: L1}}
      - {address: 0x2002, metric: phase_current_amperes, labels: {phase: L1}}
      - {address: 0x2004, metric: active_power_watts, scale: 1000}
      - {address: 0x2006, metric: reactive_power_vars, scale: 1000}
      - {address: 0x2008, metric: apparent_power_voltamperes, scale: 1000}
      - {address: 0x200A, metric: power_factor_ratio}
      - {address: 0x200E, metric: frequency_hertz}
      - {address: 0x4000, metric: active_energy_imported_watthours_total, scale: 1000}
      - {address: 0x400A, metric: active_energy_exported_watthours_total, scale: 1000}

  # The total is also the one phase.
  - type: f32
    alias: true
    labels: {phase: L1}
    points:
      - {address: 0x2004, metric: phase_active_power_watts, scale: 1000}
      - {address: 0x2006, metric: phase_reactive_power_vars, scale: 1000}
      - {address: 0x2008, metric: phase_apparent_power_voltamperes, scale: 1000}
      - {address: 0x200A, metric: phase_power_factor_ratio}
