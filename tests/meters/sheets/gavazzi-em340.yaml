# An ET340, which has the most rows.
function: 4
low_word_first: true
limit: 20
spans: [[0x00, 0x91]]
alone: {0x0B: 345}
texts: {0x5000: [7, KY0123456789A]}
info: {model: ET340, serial: KY0123456789A}
requests: 4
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
  0x38   i32 0.1 P-demand
  0x3A   i32 0.1 P-peak
  0x3C   i32 100 Wh-partial
  0x46,0x48 i32 100 Wh-in-by-tariff
  0x60.. i32 100 Wh-out-by-phase
  0x82.. i32 0.0001 I-thd
  0x8A.. i32 0.0001 V-thd
