# With whole numbers, the high resolution and no PT. Only an EM133 is known to give a name.
function: 3
low_word_first: true
spans: [[13952, 13987], [14336, 14361], [14464, 14485], [14720, 14753]]
words: {246: "0", 2304: 1 A, 2390: "1"}
lacks: [0xB400, 0xB404]
requests: 5
rows: |
  13952.. u32 0.1 V
  14012.. u32 0.1 U
  13958.. u32 0.01 I
  14466   u32 0.01 I-neutral
  13964.. i32 1 P
  14336   i32 1 P-total
  13970.. i32 1 Q
  14338   i32 1 Q-total
  13976.. u32 1 S
  14340   u32 1 S-total
  13982.. i32 0.001 PF
  14342   i32 0.001 PF-total
  14468   u32 0.01 Hz
  14720   u32 1000 Wh-in
  14722   u32 1000 Wh-out
  14728   u32 1000 varh-in
  14730   u32 1000 varh-out
  14736   u32 1000 VAh
