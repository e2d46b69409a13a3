function: 4
low_word_first: true
limit: 11
spans: [[0x00, 0x67]]
alone: {0x0B: 72, 0x0301: 2}
texts: {0x1300: [7, BN0123456789A]}
info: {serial: BN0123456789A}
also: {active_tariff: 3}
requests: 8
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
  0x32.. i16 0.001 PF
  0x35   i16 0.001 PF-total
  0x37   i16 0.1 Hz
  0x2E   i32 0.1 P-demand
  0x38   i32 0.1 P-peak
  0x30   i32 0.1 S-demand
  0x3A   i32 0.1 S-peak
  0x3E   i32 100 Wh-in
  0x5C   i32 100 Wh-out
  0x40   i32 100 varh-in
  0x5E   i32 100 varh-out
  0x46.. i32 100 Wh-in-by-phase
  0x4C,0x4E,0x50,0x52 i32 100 Wh-in-by-tariff
