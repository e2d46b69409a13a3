function: 3
spans: [[0, 27], [40, 143]]
# Each power is a pair: what flows in, and what flows out.
words:
  0: 0003 F730 0 0 0 0 0001 19FB
  40: 0003 2A04 0 0 0001 884F 0 0
  80: 0001 6E58 0 0 0 0 0001 12C2
  120: 0 0 0000 A12C 0000 A46E 0 0
also:
  {active_power_watts: 25988.8, phase_active_power_watts L1: 20736.4, phase_active_power_watts L2: 9378.4,
   phase_active_power_watts L3: -4126, reactive_power_vars: -7218.7, phase_reactive_power_vars L1: 10043.1,
   phase_reactive_power_vars L2: -7033.8, phase_reactive_power_vars L3: 4209.4}
requests: 4
rows: |
  26          u32 0.001 Hz
  60,100,140  u32 0.001 I
  62,102,142  u32 0.001 V
  64,104,144  i32 0.001 PF
  512         u64 0.1 Wh-in
  516         u64 0.1 Wh-out
  592,672,752 u64 0.1 Wh-in-by-phase
  596,676,756 u64 0.1 Wh-out-by-phase
