function: 4
low_word_first: true
spans: [[0, 9]]
requests: 1
rows: |
  0 u16 0.1 V
  1 u32 0.001 I
  3 u32 0.1 P P-total
  5 u32 1 Wh-in
  7 u16 0.1 Hz
  8 u16 0.01 PF PF-total
