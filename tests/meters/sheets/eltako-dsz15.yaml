function: 4
requests: 5
rows: |
  0x00.. u32 0.01 V
  0x06.. i32 0.01 I
  0x0C.. i32 1 P
  0x34   i32 1 P-total
  0x1E.. i32 0.001 PF
  0x3E   i32 0.001 PF-total
  0x48   u32 10 Wh-in
  0x4A   u32 10 Wh-out
