function: 4
spans: [[0x1000, 0x103B], [0x1100, 0x114F]]
holding: {0x0500: 4131 4232 4333 3435 3637}
info: {serial: A1B2C34567}
requests: 2
rows: |
  0x1000.. f32 1 V
  0x1006.. f32 1 U
  0x100E.. f32 1 I
  0x1014   f32 1 I-neutral
  0x1018.. f32 1 PF
  0x101E   f32 1 PF-total
  0x1020.. f32 1 P
  0x1026   f32 1 P-total
  0x1028.. f32 1 S
  0x102E   f32 1 S-total
  0x1030.. f32 1 Q
  0x1036   f32 1 Q-total
  0x1038   f32 1 Hz
  0x1106   f32 1 Wh-in
  0x110E   f32 1 Wh-out
  0x1100.. f32 1 Wh-in-by-phase
  0x1108.. f32 1 Wh-out-by-phase
