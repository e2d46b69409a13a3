function: 4
limit: 60
spans: [[0x00, 0x4B], [0xC8, 0xE1]]
holding: {0xFC00: 00BC 614E 0089}
info: {serial: "12345678"}
requests: 3
rows: |
  0x00..  f32 1 V
  0x06..  f32 1 I
  0x0C..  f32 1 P
  0x12..  f32 1 S
  0x18..  f32 1 Q
  0x1E..  f32 1 PF
  0x34    f32 1 P-total
  0x38    f32 1 S-total
  0x3C    f32 1 Q-total
  0x3E    f32 1 PF-total
  0x46    f32 1 Hz
  0x48    f32 1000 Wh-in
  0x4A    f32 1000 Wh-out
  0xC8..  f32 1 U
  0xE0    f32 1 I-neutral
