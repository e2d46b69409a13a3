title: Orno OR-WE-516 and 517, and B+G DRT428M
manual: B+G's DRT428M manual
make: Orno
models: [OR-WE-516, OR-WE-517, B+G DRT428M]
backed_by: manual
factory: {baud: 9600, parity: even, stop_bits: 1, unit: 1}

blocks: [[0x00, 0x01], [0x04, 0x05], [0x0E, 0x3B], [0x100, 0x15F]]

settings:
  serial_number: {address: 0x00, type: bcd32, missing: 0, example: 20517001}
  firmware: {address: 0x04, type: f32, missing: 0, example: 1.04}

info: {firmware: "{firmware}", serial: "{serial_number}"}

points:
  - type: f32
    points:
      - {address: 0x0E, metric: phase_voltage_volts, each: phase}
      - {address: 0x14, metric: frequency_hertz}
      - {address: 0x16, metric: phase_current_amperes, each: phase}
      - {address: 0x34, metric: power_factor_ratio}
      - {address: 0x36, metric: phase_power_factor_ratio, each: phase}

  - type: f32
    scale: 1000
    points:
      - {address: 0x1C, metric: active_power_watts}
      - {address: 0x1E, metric: phase_active_power_watts, each: phase}
      - {address: 0x24, metric: reactive_power_vars}
      - {address: 0x26, metric: phase_reactive_power_vars, each: phase}
      - {address: 0x2C, metric: apparent_power_voltamperes}
      - {address: 0x2E, metric: phase_apparent_power_voltamperes, each: phase}
      - {address: 0x108, metric: active_energy_imported_watthours_total}
      - {address: 0x10A, metric: phase_active_energy_imported_watthours_total, each: phase}
      - {address: 0x110, metric: active_energy_exported_watthours_total}
      - {address: 0x112, metric: phase_active_energy_exported_watthours_total, each: phase}
      - {address: 0x120, metric: reactive_energy_imported_varhours_total}
      - {address: 0x122, metric: phase_reactive_energy_imported_varhours_total, each: phase}
      - {address: 0x128, metric: reactive_energy_exported_varhours_total}
      - {address: 0x12A, metric: phase_reactive_energy_exported_varhours_total, each: phase}

      - each: {tariff: 4}
        step: 12
        missing: 0  # the WE-516 has no tariffs
        points:
          - {address: 0x132, metric: tariff_active_energy_watthours_total}
          - {address: 0x134, metric: tariff_active_energy_exported_watthours_total}
