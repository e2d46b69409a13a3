function: 3
low_word_first: true
spans: [[1000, 1033], [1100, 1181]]
words: {1700: 614E 00BC, 1706: 00CE 0012}
info: {model: WNC-3D-400-MB, firmware: "18", serial: "12345678"}
requests: 2
rows: |
  1006   f32 1000 Wh-in
  1114   f32 -1000 Wh-out
  1010.. f32 1 P
  1008   f32 1 P-total
  1018.. f32 1 V
  1026.. f32 1 U
  1032   f32 1 Hz
  1106.. f32 1000 Wh-in-by-phase
  1116.. f32 -1000 Wh-out-by-phase
  1122   f32 1000 varh-net
  1130   f32 1000 VAh
  1140.. f32 1 PF
  1138   f32 1 PF-total
  1148.. f32 1 Q
  1146   f32 1 Q-total
  1156.. f32 1 S
  1154   f32 1 S-total
  1162.. f32 1 I
  1168   f32 1 P-demand
  1170   f32 1 P-lowest
  1172   f32 1 P-peak
  1174   f32 1 S-demand
  1176.. f32 1 P-demand-by-phase
