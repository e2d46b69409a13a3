function: 4
low_word_first: true
limit: 50
spans: [[0x00, 0x35]]
alone: {0x0B: 104}
words: {0x5000: 004B 0059 0031 0032 0033 0034 0035}
info: {model: EM112, serial: KY12345}
requests: 1
rows: |
  0x00 i32 0.1 V
  0x02 i32 0.001 I
  0x04 i32 0.1 P P-total
  0x06 i32 0.1 S S-total
  0x08 i32 0.1 Q Q-total
  0x0E i16 0.001 PF PF-total
  0x0F i16 0.1 Hz
  0x0A i32 0.1 P-demand
  0x0C i32 0.1 P-peak
  0x10 i32 100 Wh-in
  0x20 i32 100 Wh-out
  0x12 i32 100 varh-in
  0x22 i32 100 varh-out
  0x18,0x1A i32 100 Wh-in-by-tariff
