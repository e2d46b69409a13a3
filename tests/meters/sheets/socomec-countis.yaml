function: 3
spans: [[0xC350, 0xC391], [0xC550, 0xC58D], [0xC650, 0xC690], [0xC6A0, 0xC6D1], [0xC700, 0xC740]]
texts: {0xC38A: [8, COUNTIS E23]}
words: {0xC350: 0053 004F 0043 004F, 0xC357: "0069", 0xC6A1: "0002"}
info: {model: COUNTIS E23, firmware: "1.05"}
also: {active_tariff: 2}
requests: 2
rows: |
  0xC552.. u32 0.01 U
  0xC558.. u32 0.01 V
  0xC560.. u32 0.001 I
  0xC566   u32 0.001 I-neutral
  0xC570.. i32 10 P
  0xC568   i32 10 P-total
  0xC576.. i32 10 Q
  0xC56A   i32 10 Q-total
  0xC57C.. u32 10 S
  0xC56C   u32 10 S-total
  0xC582.. i32 0.001 PF
  0xC56E   i32 0.001 PF-total
  0xC55E   u32 0.001 Hz
  0xC702   u32 10 Wh-in
  0xC708   u32 10 Wh-out
  0xC704   u32 10 varh-in
  0xC70A   u32 10 varh-out
  0xC6A2..2 u32 1000 Wh-in-by-tariff
