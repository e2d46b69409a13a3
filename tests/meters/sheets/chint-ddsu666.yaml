function: 3
spans: [[0x2000, 0x2011]]
requests: 3
rows: |
  0x2000 f32 1 V
  0x2002 f32 1 I
  0x2004 f32 1000 P P-total
  0x2006 f32 1000 Q Q-total
  0x2008 f32 1000 S S-total
  0x200A f32 1 PF PF-total
  0x200E f32 1 Hz
  0x4000 f32 1000 Wh-in
  0x400A f32 1000 Wh-out
