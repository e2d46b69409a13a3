function: 3
lacks: [0x8960]
requests: 6
rows: |
  0x5B02.. u32 0.1 V
  0x5B08.. u32 0.1 U
  0x5B10.. u32 0.01 I
  0x5B16   u32 0.01 I-neutral
  0x5B1C.. i32 0.01 P
  0x5B1A   i32 0.01 P-total
  0x5B24.. i32 0.01 Q
  0x5B22   i32 0.01 Q-total
  0x5B2C.. i32 0.01 S
  0x5B2A   i32 0.01 S-total
  0x5B32   u16 0.01 Hz
  0x5B41.. i16 0.001 PF
  0x5B40   i16 0.001 PF-total
  0x5000   u64 10 Wh-in
  0x5004   u64 10 Wh-out
  0x500C   u64 10 varh-in
  0x5010   u64 10 varh-out
  0x5460.. u64 10 Wh-in-by-phase
  0x546C.. u64 10 Wh-out-by-phase
  0x5170..6 u64 10 Wh-in-by-tariff
  0x5190..6 u64 10 Wh-out-by-tariff
