function: 4
spans: [[1, 14], [100, 190], [400, 463], [2750, 2845]]
texts: {1: [8, IE38MD], 9: [4, X1234567]}
words:
  13: "0069"
  105: FE00 137E FE00 59E4 FF00 0913 0000 00E4
  118: FE00 9C73 FF00 0F97 0000 018D
  126: FD01 871B FD00 C518 FD00 64BD
  140: 0100 0A27 FF03 2A04 0000 24A2 00FF EFE2 FFFE E605 0000 273B 00FF E486 0000 1071
  156: 0200 0197 0000 5A00 0000 2DCB 0000 1706 0000 18F6 0000 2328 00FF 1F40 FF00 1B58
# The counters are set to imported Wh, exported Wh, imported varh and exported varh.
holding: {151: "0", 421: 1 9, 425: 1 6, 429: 2 3, 433: 2 C}
lacks: [431, 441, 451]
info: {model: IE38MD, firmware: "1.05", serial: X1234567}
also:
  {frequency_hertz: 49.9, phase_voltage_volts L1: 230.12, phase_voltage_volts L2: 232.3, phase_voltage_volts L3: 228,
   line_voltage_volts L1-L2: 400.51, line_voltage_volts L2-L3: 399.1, line_voltage_volts L3-L1: 397,
   phase_current_amperes L1: 100.123, phase_current_amperes L2: 50.456, phase_current_amperes L3: 25.789,
   active_power_watts: 25990, phase_active_power_watts L1: 20736.4, phase_active_power_watts L2: 9378,
   phase_active_power_watts L3: -4126, reactive_power_vars: -7218.7, phase_reactive_power_vars L1: 10043,
   phase_reactive_power_vars L2: -7034, phase_reactive_power_vars L3: 4209, apparent_power_voltamperes: 40700,
   phase_apparent_power_voltamperes L1: 23040, phase_apparent_power_voltamperes L2: 11723,
   phase_apparent_power_voltamperes L3: 5894, power_factor_ratio: 0.639, phase_power_factor_ratio L1: 0.9,
   phase_power_factor_ratio L2: 0.8, phase_power_factor_ratio L3: -0.7}
requests: 2
rows: |
  182.. u16 0.0001 V-thd
  188.. u16 0.0001 I-thd
  2752  f32 1 Wh-in
  2754  f32 1 Wh-out
  2756  f32 1 varh-in
  2758  f32 1 varh-out
