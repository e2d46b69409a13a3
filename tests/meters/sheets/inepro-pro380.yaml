function: 3
spans: [[0x5000, 0x5031], [0x6000, 0x6047]]
words: {0x4000: 00BC 614E, 0x4007: 400B 851F, 0x401F: C8 5}
info: {firmware: "2.18", serial: "12345678"}
requests: 3
rows: |
  0x5002.. f32 1 V
  0x5008   f32 1 Hz
  0x500C.. f32 1 I
  0x5014.. f32 1000 P
  0x5012   f32 1000 P-total
  0x501C.. f32 1000 Q
  0x501A   f32 1000 Q-total
  0x5024.. f32 1000 S
  0x5022   f32 1000 S-total
  0x502C.. f32 1 PF
  0x502A   f32 1 PF-total
  0x600C    f32 1000 Wh-in
  0x600E..2 f32 1000 Wh-in-by-tariff
  0x6012..  f32 1000 Wh-in-by-phase
  0x6018    f32 1000 Wh-out
  0x601A..2 f32 1000 Wh-out-by-tariff
  0x601E..  f32 1000 Wh-out-by-phase
  0x6030    f32 1000 varh-in
  0x6032..2 f32 1000 varh-in-by-tariff
  0x6036..  f32 1000 varh-in-by-phase
  0x603C    f32 1000 varh-out
  0x603E..2 f32 1000 varh-out-by-tariff
  0x6042..  f32 1000 varh-out-by-phase
