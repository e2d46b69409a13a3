# The newer revision, with a CT of 40 and a PT of 2.
function: 3
words: {0x0006: 28 14}
lacks: [0x401E, 0x4028]
requests: 5
rows: |
  0x2000.. f32 0.2 U
  0x2006.. f32 0.2 V
  0x200C.. f32 0.04 I
  0x2014.. f32 8 P
  0x2012   f32 8 P-total
  0x201C.. f32 8 Q
  0x201A   f32 8 Q-total
  0x202C.. f32 0.001 PF
  0x202A   f32 0.001 PF-total
  0x2044   f32 0.01 Hz
  0x101E   f32 80000 Wh-in
  0x1028   f32 80000 Wh-out
  0x1020.. f32 80000 Wh-in-by-phase
  0x102A.. f32 80000 Wh-out-by-phase
