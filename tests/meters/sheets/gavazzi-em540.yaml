function: 4
low_word_first: true
alone: {0x0B: 1744}
requests: 5
rows: |
  0x00.. i32 0.1 V
  0x06.. i32 0.1 U
  0x0C.. i32 0.001 I
  0x12.. i32 0.1 P
  0x28   i32 0.1 P-total
  0x18.. i32 0.1 S
  0x2A   i32 0.1 S-total
  0x1E.. i32 0.1 Q
  0x2C   i32 0.1 Q-total
  0x2E.. i16 0.001 PF
  0x31   i16 0.001 PF-total
  0x33   i16 0.1 Hz
  0x34   i32 100 Wh-in
  0x36   i32 100 varh-in
  0x4E   i32 100 Wh-out
  0x50   i32 100 varh-out
  0x40.. i32 100 Wh-in-by-phase
