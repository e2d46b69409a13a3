function: 3
spans: [[256, 309], [364, 405]]
words: {7000: "3039", 264: 3F80 0, 268: 4000 0, 274: 4040 0}
info: {firmware: "12.345"}
sums:
  reactive_energy_imported_varhours_total: 1000
  reactive_energy_exported_varhours_total: 2000
  apparent_energy_voltamperehours_total: 3000
requests: 2
rows: |
  258   f32 1000 Wh-in
  260   f32 1000 Wh-out
  262   f32 1000 varh-in
  266   f32 1000 varh-out
  272   f32 1000 VAh
  364.. f32 1000 P
  276   f32 1000 P-total
  370.. f32 1000 Q
  278   f32 1000 Q-total
  376.. f32 1000 S
  280   f32 1000 S-total
  382.. f32 1 PF
  282   f32 1 PF-total
  388.. f32 1 U
  394.. f32 1 V
  400.. f32 1 I
  290   f32 1 Hz
  292   f32 1000 P-demand
  294   f32 1000 Q-demand
  296   f32 1000 S-demand
  298   f32 1000 P-peak
  300   f32 1000 Q-peak
  302   f32 1000 S-peak
  304   f32 1000 P-peak-out
  306   f32 1000 Q-peak-out
  316.. f32 1000 Wh-in-by-phase
  322.. f32 1000 Wh-out-by-phase
