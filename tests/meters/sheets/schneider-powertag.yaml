# A Rope tag, with the place of the larger tags' totals not applicable.
function: 3
texts: {0x7954: [16, A9MEM1590], 0x7964: [6, 001.002.003], 0x7970: [10, RN2104567]}
words: {3203: 0 0 4242 4242, 0x0C87: 8000 0 0 0 8000 0 0 0}
info: {model: A9MEM1590, firmware: 001.002.003, serial: RN2104567}
requests: 10
rows: |
  2999.. f32 1 I
  3005   f32 1 I-neutral
  3019.. f32 1 U
  3027.. f32 1 V
  3053.. f32 1 P
  3059   f32 1 P-total
  3061.. f32 1 Q
  3067   f32 1 Q-total
  3069.. f32 1 S
  3075   f32 1 S-total
  3077.. f32 1 PF
  3083   f32 1 PF-total
  3109   f32 1 Hz
  0x1394 i64 1 Wh-in
  0x139C i64 1 Wh-out
  0x143C i64 1 varh-in
  0x144C i64 1 varh-out
  0x14F8 i64 1 VAh
  0x13BC,0x13E4,0x140C i64 1 Wh-in-by-phase
  0x13C4,0x13EC,0x1414 i64 1 Wh-out-by-phase
