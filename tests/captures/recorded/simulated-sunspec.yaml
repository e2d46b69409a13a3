# What a device answered. Play it back with: meter-exporter simulate --capture FILE
# Words are hexadecimal, 10 to a row. xxxx is blanked, and plays as 0.
version: 1
about: >
  An example of the form, recorded from `simulate --profile sunspec` and from no real device.
  The simulator has no display, so the values under `display` were worked out from the words.
recorded: "2026-12-21T02:48Z"
exporter: "0.1.0"
meters:
  - name: "sunspec"
    unit: 1
    bus: "simulated"
    profile: "sunspec"
    collect: ["power", "energy", "demand", "quality", "harmonics", "tariffs", "status", "phase_energy"]
    display:
      phase_voltage_volts{phase=L1}: 233.7
      phase_current_amperes{phase=L2}: 3.72
      frequency_hertz: 50.04
      active_power_watts: -2500 +- 1%
      active_energy_exported_watthours_total: 139181.7e3
      active_energy_imported_watthours_total: absent
    replies:
      - read: holding 40000-40001
        words: "5375 6e53"
      - read: holding 40002-40003
        words: "0001 0042"
      - read: holding 40070-40071
        words: "0067 0032"
      - read: holding 40122-40123
        words: "ffff 0000"
      - read: holding 40004-40019
        words: |
          4578 616d 706c 6500 0000 0000 0000 0000 0000 0000
          0000 0000 0000 0000 0000 0000
      - read: holding 40004-40067
        words: |
          4578 616d 706c 6500 0000 0000 0000 0000 0000 0000
          0000 0000 0000 0000 0000 0000 5056 2d35 3000 0000
          0000 0000 0000 0000 0000 0000 0000 0000 0000 0000
          0000 0000 0000 0000 0000 0000 0000 0000 0000 0000
          312e 342e 3200 0000 0000 0000 0000 0000 xxxx xxxx
          xxxx xxxx xxxx xxxx xxxx xxxx xxxx xxxx xxxx xxxx
          xxxx xxxx xxxx xxxx
      - read: holding 40070-40102
        words: |
          0067 0032 0000 0186 0174 0186 fffe 0fc7 0fc4 0fce
          0921 0916 091f ffff 00fa 0001 138c fffe 010d 0001
          ff9d 0001 dbac fffe 084b be89 0000 ffff 8000 ffff
          8000 8000 8000
      - read: holding 40103-40108
        words: "00d3 8000 8000 8000 ffff 0004"
