# Alerts for meter-exporter. An alert about a meter carries that meter's own labels, for routing.
groups:
  - name: meter-exporter-polling
    rules:
      - alert: MeterExporterDown
        expr: up == 0 and on (job, instance) last_over_time(meter_exporter_build_info[7d])
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The meter exporter at {{ $labels.instance }} cannot be scraped."
          description: Check that it runs and read its log. No other alert can fire for its meters meanwhile.

      # A bus with one meter raises MeterDown instead, which has the meter's labels.
      - alert: MeterBusDown
        expr: |
          meter_exporter_bus_up
          and on (job, instance, bus) count by (job, instance, bus) (meter_info) > 1
          unless on (job, instance, bus) (meter_info and on (job, instance, meter) meter_up == 1)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "No meter answers on bus {{ $labels.bus }}."
          description: Check the adapter or gateway, its power, and the cable up to the first meter.

      - alert: MeterDown
        expr: |
          meter_up == 0
          and on (job, instance, meter) (
            meter_info and on (job, instance, bus) (
              count by (job, instance, bus) (meter_info) == 1
              or (meter_info and on (job, instance, meter) meter_up == 1)
            )
          )
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Meter {{ $labels.meter }} cannot be read."
          description: Find the reason on the status page, then check the meter's power, wiring and unit address.

      - alert: MeterCircuitDown
        expr: meter_circuit_up == 0 and on (job, instance, meter) meter_up == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Circuit {{ $labels.circuit }} of meter {{ $labels.meter }} cannot be read."
          description: Find the reason on the status page, then check that the sub-meter is fitted and enabled.

      - alert: MeterDataStale
        expr: |
          timestamp(meter_last_success_timestamp_seconds) - meter_last_success_timestamp_seconds
          > on (job, instance, meter) group_left ()
          max by (job, instance, meter) (
            meter_info * on (job, instance, bus) group_left () (3 * meter_exporter_bus_interval_seconds + 60)
          )
          and on (job, instance, meter) meter_up == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Meter {{ $labels.meter }} was last read {{ $value | humanizeDuration }} ago."
          description: Check the load of its bus, and that the clocks of the exporter and Prometheus agree.

      # A meter that is down fails its requests too, and has its own alert.
      - alert: MeterBusErrors
        expr: |
          sum without (reason) (rate(meter_exporter_request_errors_total[10m]))
          / rate(meter_exporter_requests_total[10m]) > 0.05
          unless on (job, instance, bus) (
            meter_info and on (job, instance, meter) max_over_time(meter_up[5m]) == 0
          )
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests fail on bus {{ $labels.bus }}."
          description: See the reasons in Bus health. Check termination, screening, and for a second master.

      - alert: MeterBusOverloaded
        expr: |
          avg_over_time(meter_exporter_bus_overloaded[10m]) > 0.5
          and on (job, instance, bus) (meter_info and on (job, instance, meter) meter_up == 1)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Bus {{ $labels.bus }} cannot keep to its intervals."
          description: Lengthen the interval, collect fewer groups or raise the baud rate; `check` shows the load.

      - alert: MeterBusRestarted
        expr: increase(meter_exporter_bus_restarts_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "The polling of bus {{ $labels.bus }} failed and was started again."
          description: This is a fault in the exporter. Report it, with the error in its log.

      - alert: MeterExporterReloadFailed
        expr: meter_exporter_config_last_reload_successful == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The meter exporter at {{ $labels.instance }} refused its new site file."
          description: Run `meter-exporter check` on the file and mend it. A restart would fail until then.

      - alert: MeterExporterWebConfigRefused
        expr: meter_exporter_web_config_last_reload_successful == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The meter exporter at {{ $labels.instance }} refused its new web config."
          description: Its log names the mistake in the file or its certificate. A restart would fail until it is mended.

  - name: meter-exporter-totals
    rules:
      # The exporter serves this only for what it has withheld for long. Adding meter_up brings the meter's labels.
      - alert: MeterReadingsWithheld
        expr: |
          (sum by (job, instance, meter) (meter_exporter_withheld_series) > 0)
          + on (job, instance, meter) group_right () 0 * meter_up
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Meter {{ $labels.meter }} has {{ $value }} of its readings withheld, since they cannot be right."
          description: The status page and the log give the reason and the cure. Its energy may be missing meanwhile.

      # For lifetime energy totals only: a trip counter, or a count that a power cut clears, falls in normal use.
      # The later tests find a fall that happened while the exporter was stopped.
      - alert: MeterCounterReset
        expr: |
          meter_up and on (job, instance, meter) (
            increase(meter_exporter_accepted_resets_total[1h]) > 0
            or meter_active_energy_imported_watthours_total
            < on (job, site, meter, circuit) group_left () max by (job, site, meter, circuit) (
              max_over_time(meter_active_energy_imported_watthours_total[1h] offset 5m)
            )
            or meter_active_energy_exported_watthours_total
            < on (job, site, meter, circuit) group_left () max by (job, site, meter, circuit) (
              max_over_time(meter_active_energy_exported_watthours_total[1h] offset 5m)
            )
          )
        labels: {severity: warning}
        annotations:
          summary: "An energy total of meter {{ $labels.meter }} has fallen."
          description: Find out if the meter was reset, replaced or rolled over, and note both totals for billing.

      - alert: MeterCounterJump
        expr: meter_up and on (job, instance, meter) increase(meter_exporter_accepted_jumps_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "An energy total of meter {{ $labels.meter }} has leapt."
          description: The leap counts as energy. Check for a new meter or a changed CT ratio before you bill.

  # A device's circuits share one supply, so these alert once for each meter.
  # Multiplying by meter_up brings back the meter's labels.
  - name: meter-exporter-supply
    interval: 1m
    rules:
      # Phase to neutral, or its equivalent on three wires, where a meter gives no phase voltages or gives 0.
      # A dead supply has both kinds, so that whichever was live before is seen to be lost.
      - record: meter:supply_voltage:volts
        expr: |
          (
            max by (job, site, meter, phase) (meter_phase_voltage_volts)
            unless on (job, site, meter) (
              meter_line_voltage_volts > 50 unless on (job, site, meter) meter_phase_voltage_volts > 10
            )
          ) or (
            max by (job, site, meter, line) (meter_line_voltage_volts) / 3 ^ 0.5
            unless on (job, site, meter) meter_phase_voltage_volts > 10
          )

      - record: meter:usual_voltage:volts
        expr: |
          quantile_over_time(0.5, avg by (job, site, meter) (meter:supply_voltage:volts > 50)[7d:15m])
          or avg by (job, site, meter) (meter:supply_voltage:volts > 50)

      # To fix the nominal instead, write: meter:usual_voltage:volts * 0 + 240
      - record: meter:nominal_voltage:volts
        expr: |
          (meter:usual_voltage:volts > 112 < 132) * 0 + 120
          or (meter:usual_voltage:volts > 190 < 262) * 0 + 230
          or (meter:usual_voltage:volts >= 262 < 310) * 0 + 277
          or meter:usual_voltage:volts

      - record: meter:supply_voltage:ratio
        expr: meter:supply_voltage:volts / on (job, site, meter) group_left () meter:nominal_voltage:volts

      # A lost phase leaves up to 58% between itself and each of the others.
      - record: meter:live_voltage:ratio
        expr: meter:supply_voltage:ratio{line=""} >= 0.5 or meter:supply_voltage:ratio >= 0.65

      - alert: MeterVoltageOutOfBand
        expr: |
          (max by (job, site, meter) (abs(meter:live_voltage:ratio - 1)) > 0.1)
          * on (job, site, meter) group_right () meter_up
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "A voltage at meter {{ $labels.meter }} is {{ $value | humanizePercentage }} from nominal."
          description: Compare the meters in Power quality. If all agree, call the supplier; else check the neutral.

      # A phase that was never live is not wired, though some meters report it as 0 V.
      - alert: MeterPhaseLoss
        expr: |
          count by (job, site, meter) (
            meter:supply_voltage:ratio and max_over_time(meter:supply_voltage:ratio[7d]) > 0.8
            unless meter:live_voltage:ratio
          )
          * on (job, site, meter) group_right () meter_up
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Meter {{ $labels.meter }} has lost {{ $value }} of its voltages."
          description: Protect three-phase motors, then check the supply fuses and the meter's own voltage fuses.

      # The largest distance from the mean, over the mean. A meter's own figure can be twice that, by its make.
      - alert: MeterVoltageUnbalance
        expr: |
          (
            max by (job, site, meter) (abs(
              meter:live_voltage:ratio
              / on (job, site, meter) group_left () avg by (job, site, meter) (meter:live_voltage:ratio) - 1
            )) > 0.03
            and count by (job, site, meter) (meter:live_voltage:ratio) == 3
          )
          * on (job, site, meter) group_right () meter_up
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The voltages at meter {{ $labels.meter }} are {{ $value | humanizePercentage }} unbalanced."
          description: Look for a heavy single-phase load or a loose connection. Motors run hot meanwhile.

      # 1% around 50 Hz or 60 Hz. A meter with no voltage reads 0.
      - alert: MeterFrequencyOutOfBand
        expr: |
          max by (job, site, meter) (
            meter_frequency_hertz > 30 < 70
            unless meter_frequency_hertz >= 49.5 <= 50.5
            unless meter_frequency_hertz >= 59.4 <= 60.6
          )
          * on (job, site, meter) group_right () meter_up
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: 'The frequency at meter {{ $labels.meter }} is {{ $value | printf "%.2f" }} Hz.'
          description: If a generator or UPS feeds it, check that machine's regulation; else call the supplier.

      - alert: MeterLowPowerFactor
        expr: abs(meter_power_factor_ratio) < 0.85 and abs(meter_active_power_watts) > 5000
        for: 30m
        labels: {severity: info}
        annotations:
          summary: >-
            The power factor of {{ $labels.meter }}{{ with $labels.circuit }}, circuit {{ . }},{{ end }}
            is {{ $value | printf "%.2f" }} under load.
          description: Check the correction capacitors, and that each CT is on its own phase.
