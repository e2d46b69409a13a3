function: 3
spans: [[1, 68], [801, 812]]
# Rows adjoin both spans.
joined: [69, 813]
also:
  active_energy_imported_watthours_total: 123456000
  active_energy_exported_watthours_total: 20576000
  reactive_energy_imported_varhours_total: 45678000
  reactive_energy_exported_varhours_total: 7613000
requests: 2
rows: |
  1..  f32 1 V
  7..  f32 1 U
  13.. f32 1 I
  19.. f32 1 S
  25.. f32 1 P
  31.. f32 1 Q
  37.. f32 1 PF
  55   f32 1 Hz
  57   f32 1 V-mean
  59   f32 1 U-mean
  61   f32 1 I-mean
  63   f32 1 S-total
  65   f32 1 P-total
  67   f32 1 Q-total
  69   f32 1 PF-total
  801..2 f64 1 Wh-in-by-tariff
  809..2 f64 1 Wh-out-by-tariff
  817..2 f64 1 varh-in-by-tariff
  825..2 f64 1 varh-out-by-tariff
