# A SunSpec device lists its own models, and the package beside this file makes a profile of that list.
# The registers below are one typical three-phase inverter, for `profiles`, `check` and the simulator.
title: SunSpec inverter or meter
manual: SunSpec information models 1, 101-103, 111-113, 201-204, 211-214 and 701
make: SunSpec
models:
  [Accuenergy AcuRev 1310, Accuenergy Acuvim II, Elkor WattsOn, FIMER PVS, Fronius GEN24, Fronius IG Plus,
   Fronius Smart Meter, Fronius Symo, Kostal KSEM, Kostal Plenticore, SMA Sunny Boy, SolarEdge inverters,
   SolarEdge meters, Sungrow, TQ-Systems, Veris E51C2, WattNode]
backed_by: tables
recorded:
  [Accuenergy AcuRev 1310, Elkor WattsOn, FIMER PVS, Fronius IG Plus, Fronius Symo, SMA Sunny Boy,
   SolarEdge inverters, Veris E51C2]
factory:
  note: An SMA is at address 126, a Kostal at 71 on port 1502, and Fronius meters from 200 or 240
survey: sunspec
high_addresses: true
limits: {timeout: 2s}
blocks: [[40000, 40069], [40070, 40123]]

options:
  base:
    range: [0, 65534]
    help: The address of the marker "SunS". Without this it is looked for at 40000, 50000 and 0.
  positive_power:
    default: by-maker
    choices: [by-maker, import, export]
    help: Which way energy flows when a meter model sends positive power. Inverter models need no choice.
  power_factor:
    default: by-maker
    choices: [by-maker, ratio, percent]
    help: Whether the device sends a power factor of 0.95 as 0.95 or as 95.

x-scale: &scale {type: i16, valid: [-10, 10]}
settings:
  marker: {address: 40000, type: u32, example: 0x53756E53}
  common_id: {address: 40002, example: 1}
  common_length: {address: 40003, example: 66}
  maker: {address: 40004, type: text, length: 16, example: Example}
  model: {address: 40020, type: text, length: 16, example: PV-50}
  version: {address: 40044, type: text, length: 8, example: 1.4.2}
  serial_number: {address: 40052, type: text, length: 16, example: PV2400017}
  inverter_id: {address: 40070, example: 103}
  inverter_length: {address: 40071, example: 50}
  current_scale: {address: 40076, <<: *scale, example: -2}
  voltage_scale: {address: 40083, <<: *scale, example: -1}
  power_scale: {address: 40085, <<: *scale, example: 1}
  frequency_scale: {address: 40087, <<: *scale, example: -2}
  apparent_scale: {address: 40089, <<: *scale, example: 1}
  reactive_scale: {address: 40091, <<: *scale, example: 1}
  factor_scale: {address: 40093, <<: *scale, example: -2}
  energy_scale: {address: 40096, <<: *scale, example: 0}
  # This inverter implements neither its DC side nor its heat sink's temperature.
  dc_side: {address: 40097, count: 6, example: [0xFFFF, 0x8000, 0xFFFF, 0x8000, 0x8000, 0x8000]}
  other_temperatures: {address: 40104, count: 3, example: [0x8000, 0x8000, 0x8000]}
  temperature_scale: {address: 40107, <<: *scale, example: -1}
  state: {address: 40108, example: 4}
  end_id: {address: 40122, example: 0xFFFF}

identify: marker == 0x53756E53
info: {model: "{maker} {model}", firmware: "{version}", serial: "{serial_number}"}

points:
  - missing: 0xFFFF
    points:
      - {address: 40073, metric: phase_current_amperes, each: phase, scale: 10 ** current_scale}
      - {address: 40077, metric: line_voltage_volts, each: line, scale: 10 ** voltage_scale}
      - {address: 40080, metric: phase_voltage_volts, each: phase, scale: 10 ** voltage_scale}
      - {address: 40086, metric: frequency_hertz, scale: 10 ** frequency_scale}
  - type: i16
    missing: 0x8000
    points:
      - {address: 40084, metric: active_power_watts, scale: -(10 ** power_scale)}
      - {address: 40088, metric: apparent_power_voltamperes, scale: 10 ** apparent_scale}
      - {address: 40090, metric: reactive_power_vars, scale: -(10 ** reactive_scale)}
      - {address: 40092, metric: power_factor_ratio, scale: 10 ** factor_scale / 100}
      - {address: 40103, metric: temperature_celsius, scale: 10 ** temperature_scale}
  - {address: 40094, type: u32, missing: 0, metric: active_energy_exported_watthours_total, scale: 10 ** energy_scale}
