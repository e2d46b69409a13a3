# What an editor shows for each key, by model. After a change, run: python docs/generate_schemas.py

Shared:
  interval: How often power and energy are read. By default 10s; a bus or a meter may override the site's.
  slow_interval: How often every other group is read. By default 60s.
  timezone: The zone of the meters' clocks, such as Europe/London. By default the host's.
  labels: Added to every series of the meters below.
SiteEntry:
  version: The version of this file's format.
  profile_dirs: Folders with your own profiles, relative to this file.
  buses: One entry for each serial port or gateway.
BusEntry:
  name: The `bus` label; unique.
  serial: The serial port's path. Give one of `serial`, `tcp` and `udp`.
  tcp: The host and port of a gateway or a meter, such as 192.0.2.10:502.
  udp: The host and port of a gateway or a meter that takes Modbus over UDP.
  framing: By default rtu on a serial port and tcp on a network. A transparent gateway takes rtu or ascii.
  baud: The line's speed. Behind a gateway it only estimates the time on the wire.
  parity: The line's parity.
  data_bits: The line's data bits. Only ascii framing can use 7.
  stop_bits: The line's stop bits.
  echo: Whether the adapter hears what it sends.
  timeout: How long to wait for a reply. By default what each profile asks, plus the time on the wire.
  retries: How often a failed request is sent again.
  gap: Silence between requests, if more than the profiles ask.
  connect_delay: Silence after every connect.
  keep_open: With false, the connection is closed between polls, which frees a one-client gateway.
  rs485: Whether the kernel switches the line's direction, as a built-in UART needs.
  lenient: Whether to accept Modbus TCP replies with a wrong transaction number, unit or length.
  listen: Whether another master polls this line. The exporter then only listens, and never sends.
  max_registers: The longest read that the gateway passes on.
  meters: The meters on this line.
MeterEntry:
  <<: &wiring
    role: What it measures. By default a load.
    parent: What feeds it; a meter's name, or a circuit such as shops/2.
    ct_ratio: A current transformer ratio that the meter does not apply, such as 200/5.
    vt_ratio: A voltage transformer ratio that the meter does not apply, such as 11000/110.
    reversed: Whether all its current transformers face the wrong way.
  name: The `meter` label; unique in the site.
  profile: The meter's family, or the name of a file in `profile_dirs` without .yaml.
  unit: The meter's Modbus address, 1 to 247. A device on the network itself may use 0 or 255.
  options: The profile's options; `meter-exporter profiles NAME` lists them.
  collect: The groups to read, or all. By default every group but harmonics and phase_energy.
  circuits: Names and labels for sub-meters, by number; "3.2" is load 2 of sub-meter 3.
  serial_number: The meter's own. A device with any other is the wrong one.
  max_registers: The longest read that this meter answers, if less than its profile says.
CircuitEntry:
  <<: *wiring
  name: Replaces the name that is stored in the meter.
  labels: Added to every series of this circuit.

ProfileEntry:
  version: The version of the profile format.
  title: The make and model, as people know them.
  manual: The document and revision that the addresses come from.
  make: The maker's name, for the table of meters and for searches.
  models: Every model that the profile fits.
  backed_by: Whether the profile was written from the vendor's manual, or from public register tables.
  recorded: The models from which recorded bytes were checked against the profile.
  factory: The serial settings that the meter leaves the factory with. `scan` shows them when nothing answers.
  limits: What the manual says of requests.
  table: The table of any point, setting or range that names none.
  order: The byte order of any point or setting that names none. CDAB is low word first.
  high_addresses: Set it where decimal addresses such as 40001 really are what goes on the wire.
  options: What a site file may choose for each meter, by name.
  fingerprint: A formula over settings that `scan` requires of this meter. Polls never read its settings.
  info: The labels of meter_info.
  log_requests: Which built-in transfer fetches the meter's own logs.
  submeters: For a device whose sub-meters answer on units of their own.
  survey: Which built-in search finds where this device keeps its values.
SectionEntry:
  blocks: Ranges, as [first, last], that may be read across gaps. Without them only adjoining registers share a read.
  paired: Ranges in which a read must start on a pair of registers and have an even length.
  secret: Ranges that are never read, such as a password's.
  settings: Registers that formulas use, by name.
  values: Named formulas. Each may use the options, the settings and the values above it.
  identify: A formula that must hold, or the meter is down as the wrong device.
  points: The readings.
SubmetersEntry:
  count: The most sub-meters that the device can have. Formulas know each by its number, `n`.
  exists: A formula over the main unit's settings; whether sub-meter n is there.
  unit_offset: A formula; how far the unit of sub-meter n is above the main unit.
  base: A formula over the main unit's settings, for the unit at which the device says that it begins. At any other the meter is down.
  main_offset: A formula over the options, for how far above the meter's unit the main unit's registers are read.
  loads: A formula; how many single-phase loads the sub-meter is split into, or 0.
  name: The circuit's name, as text with formulas in braces.
LimitsEntry:
  max_registers: The longest read, 1 to 125. It may be a formula over options.
  timeout: The longest that the meter takes to answer.
  line_gap: Silence before and after every request to this meter.
  unit_gap: Time between a reply and the next request to the same unit. Other meters may use it.
  switch_gap: Silence when the line changes from one unit to another.
  mirrored: Whether functions 3 and 4 read the same registers.
OptionEntry:
  default: The value where a site file gives none.
  choices: The words to choose from. Without them the option is a number.
  help: What the option does.
  side_by_side: Whether every meter holds the registers of all the choices; for the simulator.
  required: Whether a site file must set the option. It then has no default.
  range: The lowest and highest whole number that the option takes. It then needs no default.
FactoryEntry:
  baud: The speed.
  parity: The parity.
  stop_bits: The stop bits.
  unit: The Modbus address.
  note: What else may keep a new meter silent.
PlusEntry:
  address: The second value's zero-based wire address.
  type: Its type, if not that of the first.
  times: A whole number by which it is multiplied. -1 subtracts it.
InfoEntry:
  model: Text with formulas in braces, such as "PM{model_code}".
  firmware: Text with formulas in braces, such as "{major}.{minor:02}".
  serial: Text with formulas in braces, such as "{serial_number}".
MetricEntry:
  name: The whole name, served as it is written.
  type: A counter only rises, and is guarded against glitches.
  help: What the metric means.
  group: The group that collects it. By default power, or status for text.
FieldEntry:
  table: holding is function 3, input 4, coil 1 and discrete 2.
  type: By default u16. u is unsigned, i signed, sm sign and magnitude, and f floating, with the width in bits.
  order: A is the most significant byte. CDAB is low word first, BADC swaps each word's bytes, and DCBA does both.
  length: The registers that a text takes.
  layout: What each byte of a clock holds, with _ for none; years 26 and 126 are both 2026. For a text, [_, letter] is one letter in each register.
  bit: The lowest bit to take, counted from 0 at the least significant.
  bit_count: How many bits to take. By default 1.
  missing: What the meter sends for "not applicable", before scaling. Hexadecimal gives raw bits.
  valid: The lowest and the highest raw value that the meter can mean.
  alone: Reads exactly these registers in a request of their own, and never takes them from a longer reply.
SettingEntry:
  address: The zero-based wire address, never a 4xxxx number.
  count: Makes it a list, whose items formulas count from 1, as in ratios[n].
  step: Registers from one item of a list to the next.
  example: What a simulated meter holds.
PointEntry:
  address: The zero-based wire address, never a 4xxxx number. A list gives one for each of a row.
  metric: A name from the vocabulary, or your own as {name, type, help}.
  each: "Repeats the point over phase, line or load, or over counted labels such as {tariff: 4}."
  step: Registers from one point of a row to the next. By default they adjoin.
  shift: Added to each address, so that a group's rows can be used again further on.
  labels: Fixed labels.
  label: The label that holds a text. By default `text`.
  scale: A number or a formula. The reading is raw × scale + offset, in the metric's unit.
  offset: A number or a formula, added after the scale.
  span: The readings that the two ends of `valid` stand for.
  value: A formula over `raw`, applied before the scale.
  plus: The address of a second value, added to the first; or {address, type, times}.
  rollover: The raw value at which a counter starts again from 0.
  when: A formula; the point is served only while it holds.
  group: The group that collects it, in place of the metric's.
  alias: Allows the point to share registers with another.
  main_stride: For a sub-meter's point that the main unit holds, the registers from one sub-meter to the next.
  points: Makes this entry a group, whose keys these points inherit.
