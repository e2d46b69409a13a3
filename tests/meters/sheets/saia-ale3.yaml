function: 3
limit: 20
texts: {6: [8, ALE3D5FD10C3A00]}
# A sum comes from one reply, so the profile needs 29 and 30 to answer, which no source states.
words: {15: 00BC 614E, 26: "4", 29: 4242 4242}
info: {model: ALE3D5FD10C3A00, serial: "12345678"}
also: {active_tariff: 2, active_energy_imported_watthours_total: 123456000}
requests: 2
rows: |
  27,31    u32 10 Wh-in-by-tariff
  35,40,45 u16 1 V
  36,41,46 u16 0.1 I
  37,42,47 i16 10 P
  50       i16 10 P-total
  38,43,48 i16 10 Q
  51       i16 10 Q-total
  39,44,49 i16 0.01 cos
