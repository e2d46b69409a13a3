function: 4
limit: 80
requests: 2
spans: [[0x00, 0x4F], [0x102, 0x109]]
# The other phases read 0.
words: {0x02: 0 0 0 0, 0x08: 0 0 0 0, 0x0E: 0 0 0 0, 0x14: 0 0 0 0,
        0x1A: 0 0 0 0, 0x20: 0 0 0 0, 0x34: 0 0, 0x54: 4242 0 4242 0}
holding: {0xFC00: 00BC 614E 0000}
info: {serial: "12345678"}
rows: |
  0x00  f32 1 V
  0x06  f32 1 I
  0x0C  f32 1 P P-total
  0x12  f32 1 S S-total
  0x18  f32 1 Q Q-total
  0x1E  f32 1 PF PF-total
  0x46  f32 1 Hz
  0x48  f32 1000 Wh-in
  0x4A  f32 1000 Wh-out
  0x4C  f32 1000 varh-in
  0x4E  f32 1000 varh-out
  0x58  f32 1 P-demand
  0x5A  f32 1 P-peak
  0x5C  f32 1 P-demand-out
  0x5E  f32 1 P-peak-out
  0x102 f32 1 I-demand
  0x108 f32 1 I-peak
