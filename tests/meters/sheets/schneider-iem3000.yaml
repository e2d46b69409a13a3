function: 3
limit: 64
spans: [[29, 88], [2999, 3110], [3203, 3242], [3517, 3552]]
texts: {49: [20, iEM3255]}
words: {129: 00BC 614E, 1636: 32CF, 4190: "0002"}
info: {model: iEM3255, firmware: 1.3.007, serial: "12345678"}
also: {active_tariff: 2}
requests: 4
rows: |
  2999.. f32 1 I
  3009   f32 1 I-mean
  3019.. f32 1 U
  3025   f32 1 U-mean
  3027.. f32 1 V
  3035   f32 1 V-mean
  3053.. f32 1000 P
  3059   f32 1000 P-total
  3067   f32 1000 Q-total
  3075   f32 1000 S-total
  3083   f32 1 PF-total
  3109   f32 1 Hz
  3203   i64 1 Wh-in
  3207   i64 1 Wh-out
  3219   i64 1 varh-in
  3223   i64 1 varh-out
  3517,3521,3525      i64 1 Wh-in-by-phase
  4195,4199,4203,4207 i64 1 Wh-in-by-tariff
