function: 3
spans: [[0x5B00, 0x5B2C]]
texts: {0x8908: [8, B1.24.0], 0x8960: [6, B24 112-100]}
words: {0x8900: 00BC 614E}
info: {model: B24 112-100, firmware: B1.24.0, serial: "12345678"}
requests: 4
rows: |
  0x5B00.. u32 0.1 V
  0x5B06.. u32 0.1 U
  0x5B0C.. u32 0.01 I
  0x5B12   u32 0.01 I-neutral
  0x5B14   i32 0.01 P-total
  0x5B16.. i32 0.01 P
  0x5B1C   i32 0.01 Q-total
  0x5B1E.. i32 0.01 Q
  0x5B24   i32 0.01 S-total
  0x5B26.. i32 0.01 S
  0x5B2C   u16 0.01 Hz
  0x5B3A   i16 0.001 PF-total
  0x5B3B.. i16 0.001 PF
  0x5000   u64 10 Wh-in
  0x5004   u64 10 Wh-out
  0x500C   u64 10 varh-in
  0x5010   u64 10 varh-out
  0x5460.. u64 10 Wh-in-by-phase
  0x546C.. u64 10 Wh-out-by-phase
  0x5484.. u64 10 varh-in-by-phase
  0x5490.. u64 10 varh-out-by-phase
