# In secondary mode, with a PT of 800/400 and a CT of 200/5.
function: 3
spans: [[0x4000, 0x4061]]
words: {0x1005: 0000 0320 0190 00C8 0005, 0x1019: "1", 0x101D: "0"}
requests: 1
rows: |
  0x4000   f32 1 Hz
  0x4002.. f32 2 V
  0x4008   f32 2 V-mean
  0x400A.. f32 2 U
  0x4010   f32 2 U-mean
  0x4012.. f32 40 I
  0x4018   f32 40 I-mean
  0x401A   f32 40 I-neutral
  0x401C.. f32 80 P
  0x4022   f32 80 P-total
  0x4024.. f32 80 Q
  0x402A   f32 80 Q-total
  0x402C.. f32 80 S
  0x4032   f32 80 S-total
  0x4034.. f32 1 PF
  0x403A   f32 1 PF-total
  0x4042   f32 80 P-demand
  0x4044   f32 80 Q-demand
  0x4046   f32 80 S-demand
  0x4048   u32 80 Wh-in
  0x404A   u32 80 Wh-out
  0x404C   u32 80 varh-in
  0x404E   u32 80 varh-out
  0x4058   u32 80 VAh
  0x405A.. u16 0.0001 V-thd
  0x405E.. u16 0.0001 I-thd
  0x4620,0x4624,0x4628 u32 80 Wh-in-by-phase
  0x4622,0x4626,0x462A u32 80 Wh-out-by-phase
