# A building with solar panels and tenants. docs/configuration.md describes every key.
interval: 10s
timezone: Europe/London
labels: {site: leeds}

buses:
  - name: plant-room
    serial: /dev/serial/by-id/usb-FTDI_USB-RS485-if00-port0
    baud: 9600
    meters:
      - name: incomer
        profile: frer
        unit: 1  # its Modbus address
        options: {model: q96-u4h}
        collect: all
        role: grid
      - name: chiller
        profile: nd-multicube
        unit: 2
        parent: incomer  # what feeds it
        ct_ratio: 200/5  # only if the meter itself does not apply its current transformers' ratio
      - {name: lifts, profile: veris-h8163, unit: 3, parent: incomer}

  - name: risers
    tcp: 192.0.2.10:502
    meters:
      # The sub-meters of these two are found from the device.
      - {name: floors, profile: nd-multicube-modular, unit: 10, parent: incomer}
      - name: shops
        profile: emon-multimon
        unit: 40
        parent: incomer
        circuits:
          1: {name: Bakery, labels: {tenant: bakery}}
          2: {name: Bakery's oven, parent: shops/1}

  - name: roof
    serial: /dev/ttyAMA0
    rs485: true  # a built-in port, whose direction the kernel switches
    meters:
      - name: solar
        profile: eastron-sdm630
        unit: 1
        serial_number: 21630001  # any other device at this address is refused
        role: generation
        parent: incomer
        reversed: true  # it was fitted to count generation as import

  - name: car-park
    udp: 192.0.2.11:502
    max_registers: 40  # this gateway is silent on longer reads
    meters:
      - {name: chargers, profile: eastron-sdm630, unit: 1, parent: incomer}

  - name: annexe
    tcp: 192.0.2.12
    lenient: true  # this gateway's replies have a wrong header
    meters:
      - {name: annexe, profile: eastron-sdm120, unit: 1, parent: incomer, labels: {tenant: studio}}

  - name: battery-line
    serial: /dev/ttyUSB1
    listen: true  # the battery's controller polls this meter, so the exporter never sends
    meters:
      - {name: battery, profile: eastron-sdm630, unit: 1, role: storage, parent: incomer}
