function: 3
spans: [[999, 1028], [1099, 1110]]
texts: {0: [8, E141 Shark 100], 8: [8, "0052684833"], 17: [2, "0047"]}
words: {0x7535: "3331"}
info: {model: E141 Shark 100, firmware: "0047", serial: "0052684833"}
requests: 2
rows: |
  999..  f32 1 V
  1005.. f32 1 U
  1011.. f32 1 I
  1027   f32 1 I-neutral
  1017   f32 1 P-total
  1019   f32 1 Q-total
  1021   f32 1 S-total
  1023   f32 1 PF-total
  1025   f32 1 Hz
  1099   i32 100 Wh-in
  1101   i32 -100 Wh-out
  1107   i32 100 varh-in
  1109   i32 -100 varh-out
