function: 3
spans: [[0x0E, 0x3B], [0x100, 0x15F]]
words: {0: 1234 5678, 4: 3F85 1EB8}
info: {firmware: "1.04", serial: "12345678"}
requests: 2
rows: |
  0x0E..  f32 1 V
  0x14    f32 1 Hz
  0x16..  f32 1 I
  0x1E..  f32 1000 P
  0x1C    f32 1000 P-total
  0x26..  f32 1000 Q
  0x24    f32 1000 Q-total
  0x2E..  f32 1000 S
  0x2C    f32 1000 S-total
  0x36..  f32 1 PF
  0x34    f32 1 PF-total
  0x108   f32 1000 Wh-in
  0x10A.. f32 1000 Wh-in-by-phase
  0x110   f32 1000 Wh-out
  0x112.. f32 1000 Wh-out-by-phase
  0x120   f32 1000 varh-in
  0x122.. f32 1000 varh-in-by-phase
  0x128   f32 1000 varh-out
  0x12A.. f32 1000 varh-out-by-phase
  0x132,0x13E,0x14A,0x156 f32 1000 Wh-in-by-tariff
  0x134,0x140,0x14C,0x158 f32 1000 Wh-out-by-tariff
