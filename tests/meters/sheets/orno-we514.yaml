function: 3
words: {0x0B: A2}
requests: 8
rows: |
  0x131  u16 0.01 V
  0x130  u16 0.01 Hz
  0x139  u32 0.001 I
  0x140  i32 1 P P-total
  0x148  i32 1 Q Q-total
  0x150  i32 1 S S-total
  0x158  i16 0.001 PF PF-total
  0xA000 u32 10 Wh-in
  0xA01E u32 10 varh-in
  0xA002..4 u32 10 Wh-in-by-tariff
