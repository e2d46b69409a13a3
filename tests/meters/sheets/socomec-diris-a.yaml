function: 3
spans: [[0xC350, 0xC391], [0xC550, 0xC58D], [0xC650, 0xC690]]
texts: {0xC38A: [8, Diris a10]}
words: {0xC350: 0053 004F 0043 004F, 0xC357: "0069"}
info: {model: Diris a10, firmware: "1.05"}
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
  0xC55E   u32 0.01 Hz
  0xC65C   u32 1000 Wh-in
  0xC662   u32 1000 Wh-out
  0xC65E   u32 1000 varh-in
  0xC664   u32 1000 varh-out
  0xC660   u32 1000 VAh
  0xC953.. u16 0.001 V-thd
  0xC956.. u16 0.001 I-thd
