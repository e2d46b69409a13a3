function: 3
spans: [[0x1000, 0x1077], [0xB000, 0xB030], [0xB060, 0xB06B], [0xB180, 0xB197]]
texts: {0x1000: [16, HAGER], 0x1010: [16, ECR380D], 0x1064: [16, H1234567]}
info: {model: ECR380D, serial: H1234567}
requests: 2
rows: |
  0xB000.. u16 0.01 V
  0xB003.. u16 0.01 U
  0xB006   u16 0.01 Hz
  0xB009.. u32 0.001 I
  0xB00F   u32 0.001 I-neutral
  0xB019.. i32 10 P
  0xB011   i32 10 P-total
  0xB01F.. i32 10 Q
  0xB013   i32 10 Q-total
  0xB025.. u32 10 S
  0xB015   u32 10 S-total
  0xB02B.. i16 0.001 PF
  0xB017   i16 0.001 PF-total
  0xB060   u32 1000 Wh-in
  0xB064   u32 1000 Wh-out
  0xB180.. u32 1000 Wh-in-by-phase
  0xB186.. u32 1000 Wh-out-by-phase
