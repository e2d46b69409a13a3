function: 4
low_word_first: true
texts: {0: [6, A1B2C3D4E5F6], 6: [10, SPEM-003CEBEU]}
info: {model: SPEM-003CEBEU, serial: A1B2C3D4E5F6}
requests: 7
rows: |
  1020,1040,1060 f32 1 V
  1022,1042,1062 f32 1 I
  1007           f32 1 I-neutral
  1024,1044,1064 f32 1 P
  1013           f32 1 P-total
  1026,1046,1066 f32 1 S
  1015           f32 1 S-total
  1028,1048,1068 f32 1 PF
  1033           f32 1 Hz
  1162           f32 1 Wh-in
  1164           f32 1 Wh-out
  1182,1202,1222 f32 1 Wh-in-by-phase
  1184,1204,1224 f32 1 Wh-out-by-phase
