function: 4
limit: 80
spans: [[0x00, 0x4F], [0x50, 0x6B], [0xC8, 0x10D], [0x14E, 0x17D]]
holding: {0xFC00: 00BC 614E 0070}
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
  0x4C    f32 1000 varh-in
  0x4E    f32 1000 varh-out
  0x50    f32 1000 VAh
  0x54    f32 1 P-demand
  0x56    f32 1 P-peak
  0x64    f32 1 S-demand
  0x66    f32 1 S-peak
  0xEA..  f32 0.01 V-thd
  0xF0..  f32 0.01 I-thd
  0x102.. f32 1 I-demand
  0x108.. f32 1 I-peak
  0x15A.. f32 1000 Wh-in-by-phase
  0x160.. f32 1000 Wh-out-by-phase
  0x16C.. f32 1000 varh-in-by-phase
  0x172.. f32 1000 varh-out-by-phase
