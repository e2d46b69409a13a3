function: 3
spans: [[1, 30], [49, 60], [6687, 6714], [6727, 6754]]
requests: 3
rows: |
  1,3,5    u32 0.01 V
  13,15,17 u32 0.01 U
  7,9,11   u32 0.0001 I
  19,21,23 i32 0.01 P
  57       i32 0.01 P-total
  25,27,29 i32 0.01 Q
  59       i32 0.01 Q-total
  49       u32 0.01 Hz
  6687     u32 1 Wh-in
  6689     u32 1 Wh-out
  6691     u32 1 varh-in
  6693     u32 1 varh-out
  6707,6727,6747 u32 1 Wh-in-by-phase
  6709,6729,6749 u32 1 Wh-out-by-phase
