function: 3
requests: 6
rows: |
  0x400.. u32 0.001 V
  0x406.. u32 0.001 U
  0x410.. i32 0.001 I
  0x416   i32 0.001 I-neutral
  0x41A.. i32 1 P
  0x420   i32 1 P-total
  0x422.. u32 1 S
  0x428   u32 1 S-total
  0x42A.. i32 1 Q
  0x430   i32 1 Q-total
  0x435   u16 0.1 Hz
  0x436.. i16 0.001 PF
  0x439   i16 0.001 PF-total
  0x10E   u32 10 Wh-in
  0x118   u32 10 Wh-out
  0x50A,0x56E,0x5D2 u32 10 Wh-in-by-phase
  0x514,0x578,0x5DC u32 10 Wh-out-by-phase
