# A PM2120, which has the most rows.
function: 3
limit: 64
spans: [[29, 89], [2999, 3110], [3203, 3242]]
texts: {49: [20, PM2120]}
words: {129: 4242 4242, 1637: 0001 0007, 3239: 0 0 0 03E8, 3765: 4242 0, 3781: 4242 0, 3797: 4242 0}
info: {model: PM2120, firmware: "1.7"}
sums: {apparent_energy_voltamperehours_total: 1000}
requests: 4
rows: |
  2999,3001,3003 f32 1 I
  3005           f32 1 I-neutral
  3009           f32 1 I-mean
  3019,3021,3023 f32 1 U
  3025           f32 1 U-mean
  3027,3029,3031 f32 1 V
  3035           f32 1 V-mean
  3053,3055,3057 f32 1000 P
  3059           f32 1000 P-total
  3061,3063,3065 f32 1000 Q
  3067           f32 1000 Q-total
  3069,3071,3073 f32 1000 S
  3075           f32 1000 S-total
  3077,3079,3081 f32 1 PF
  3083           f32 1 PF-total
  3109           f32 1 Hz
  3203 i64 1 Wh-in
  3207 i64 1 Wh-out
  3219 i64 1 varh-in
  3223 i64 1 varh-out
  3235 i64 1 VAh
  3763 f32 1000 P-demand
  3767 f32 1000 P-predicted
  3769 f32 1000 P-peak
  3779 f32 1000 Q-demand
  3783 f32 1000 Q-predicted
  3785 f32 1000 Q-peak
  3795 f32 1000 S-demand
  3799 f32 1000 S-predicted
  3801 f32 1000 S-peak
  21299,21301,21303 f32 0.01 I-thd
  21329,21331,21333 f32 0.01 V-thd
