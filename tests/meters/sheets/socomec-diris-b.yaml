function: 3
spans: [[0xC350, 0xC391], [0x4800, 0x485B], [0x4D80, 0x4DC1]]
texts: {0xC38A: [8, DIRIS B30]}
words: {0xC350: 0053 004F 0043 004F, 0xC357: "0069", 0x4800: "1", 0x5000: "0", 0x5800: "0", 0x6000: "0",
        0x4D85: 270F, 0x4D88: 03E8, 0x4D8B: 07D0, 0x4D8E: 0BB8, 0x4D91: 0FA0}
info: {model: DIRIS B30, firmware: "1.05"}
circuit: "1"
sums:
  active_energy_imported_watthours_total: 999.9
  active_energy_exported_watthours_total: 100
  reactive_energy_imported_varhours_total: 200
  reactive_energy_exported_varhours_total: 300
  apparent_energy_voltamperehours_total: 400
requests: 2
rows: |
  0x480A   u32 0.001 Hz
  0x480C.. u32 0.01 V
  0x4814.. u32 0.01 U
  0x481A.. u32 0.001 I
  0x4820   u32 0.001 I-neutral
  0x4838.. i32 1 P
  0x482C   i32 1 P-total
  0x483E.. i32 1 Q
  0x482E   i32 1 Q-total
  0x4850.. u32 1 S
  0x4834   u32 1 S-total
  0x4856.. i16 0.001 PF
  0x4836   i16 0.001 PF-total
  0x4D83   u32 1000 Wh-in
  0x4D86   u32 1000 Wh-out
  0x4D89   u32 1000 varh-in
  0x4D8C   u32 1000 varh-out
  0x4D8F   u32 1000 VAh
