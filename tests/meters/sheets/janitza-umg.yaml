function: 3
spans: [[19000, 19121]]
words: {19052: BF80 0}
also: {rotation_correct: 0}
requests: 1
rows: |
  19000.. f32 1 V
  19006.. f32 1 U
  19012.. f32 1 I
  19018   f32 1 I-neutral
  19020.. f32 1 P
  19026   f32 1 P-total
  19028.. f32 1 S
  19034   f32 1 S-total
  19036.. f32 1 Q
  19042   f32 1 Q-total
  19044.. f32 1 cos
  19050   f32 1 Hz
  19062.. f32 1 Wh-in-by-phase
  19068   f32 1 Wh-in
  19070.. f32 1 Wh-out-by-phase
  19076   f32 1 Wh-out
  19078.. f32 1 VAh-by-phase
  19084   f32 1 VAh
  19094.. f32 1 varh-in-by-phase
  19100   f32 1 varh-in
  19102.. f32 1 varh-out-by-phase
  19108   f32 1 varh-out
  19110.. f32 0.01 V-thd
  19116.. f32 0.01 I-thd
