# With a PT of 2 and a CT of 40.
function: 3
spans: [[0x0800, 0x087D]]
words: {0x8D: 2 28, 0xF009: A400}
requests: 2
rows: |
  0x0800.. f32 1 V
  0x0806.. f32 1 U
  0x080C.. f32 1 I
  0x0812   f32 1 I-neutral
  0x0814.. f32 1000 P
  0x081A   f32 1000 P-total
  0x081C.. f32 1000 Q
  0x0822   f32 1000 Q-total
  0x0824.. f32 1000 S
  0x082A   f32 1000 S-total
  0x082C.. f32 1 PF
  0x0832   f32 1 PF-total
  0x0834   f32 1 Hz
  0x083A   f32 1000 P-demand
  0x083C   f32 1000 P-demand-out
  0x083E   f32 1000 Q-demand
  0x0840   f32 1000 Q-demand-out
  0x084C   u32 100 Wh-in
  0x0856   u32 100 Wh-out
  0x086A   u32 100 varh-in
  0x0874   u32 100 varh-out
  0x084E..4 u32 100 Wh-in-by-tariff
  0x0858..4 u32 100 Wh-out-by-tariff
  0x086C..4 u32 100 varh-in-by-tariff
  0x0876..4 u32 100 varh-out-by-tariff
  0x87,0x89,0x8B u32 800 Wh-in-by-phase
  0x05DD.. u16 0.0001 V-thd
  0x05E0.. u16 0.0001 I-thd
