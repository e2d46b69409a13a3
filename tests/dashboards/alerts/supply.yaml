rule_files: [../../../dashboards/rules/alerts.yaml]
tests:
  - name: healthy supplies of every kind
    interval: 1m
    input_series:
      - {series: 'meter_up{meter="europe"}', values: 1x40}
      - {series: 'meter_phase_voltage_volts{meter="europe", phase="L1"}', values: 252x40}
      - {series: 'meter_phase_voltage_volts{meter="europe", phase="L2"}', values: 248x40}
      - {series: 'meter_phase_voltage_volts{meter="europe", phase="L3"}', values: 245x40}
      - {series: 'meter_frequency_hertz{meter="europe"}', values: 49.6x40}
      - {series: 'meter_up{meter="split"}', values: 1x40}
      - {series: 'meter_phase_voltage_volts{meter="split", phase="L1"}', values: 126x40}
      - {series: 'meter_phase_voltage_volts{meter="split", phase="L2"}', values: 114x40}
      - {series: 'meter_frequency_hertz{meter="split"}', values: 60.5x40}
      - {series: 'meter_up{meter="delta"}', values: 1x40}
      - {series: 'meter_line_voltage_volts{meter="delta", line="L1-L2"}', values: 480x40}
      - {series: 'meter_up{meter="medium"}', values: 1x40}
      - {series: 'meter_phase_voltage_volts{meter="medium", phase="L1"}', values: 6350x40}
      - {series: 'meter_up{meter="unwired"}', values: 1x40}
      - {series: 'meter_phase_voltage_volts{meter="unwired", phase="L1"}', values: 230x40}
      - {series: 'meter_phase_voltage_volts{meter="unwired", phase="L2"}', values: 0x40}
      - {series: 'meter_phase_voltage_volts{meter="unwired", phase="L3"}', values: 0x40}
      - {series: 'meter_voltage_unbalance_ratio{meter="unwired"}', values: 2x40}
      - {series: 'meter_frequency_hertz{meter="unwired"}', values: 0x40}
    alert_rule_test:
      - {eval_time: 40m, alertname: MeterVoltageOutOfBand, exp_alerts: []}
      - {eval_time: 40m, alertname: MeterPhaseLoss, exp_alerts: []}
      - {eval_time: 40m, alertname: MeterVoltageUnbalance, exp_alerts: []}
      - {eval_time: 40m, alertname: MeterFrequencyOutOfBand, exp_alerts: []}
    promql_expr_test:
      - expr: meter:nominal_voltage:volts + 0
        eval_time: 40m
        exp_samples:
          - {labels: '{meter="europe"}', value: 230}
          - {labels: '{meter="split"}', value: 120}
          - {labels: '{meter="delta"}', value: 277}
          - {labels: '{meter="medium"}', value: 6350}
          - {labels: '{meter="unwired"}', value: 230}

  - name: a swell to 270 V is not taken for a 277 V supply, and is one alert for all circuits
    interval: 1m
    input_series:
      - {series: 'meter_up{meter="x", site="leeds", floor="2"}', values: 1x90}
      - {series: 'meter_phase_voltage_volts{meter="x", site="leeds", circuit="1", phase="L1"}', values: 230x70 270x19}
      - {series: 'meter_phase_voltage_volts{meter="x", site="leeds", circuit="2", phase="L1"}', values: 230x70 270x19}
      - {series: 'meter_up{meter="x", site="york"}', values: 1x90}
      - {series: 'meter_phase_voltage_volts{meter="x", site="york", phase="L1"}', values: 230x90}
      - {series: 'meter_up{meter="sag"}', values: 1x90}
      - {series: 'meter_line_voltage_volts{meter="sag", line="L1-L2"}', values: 400x70 350x19}
    promql_expr_test:
      - expr: &firing count without (alertstate, severity) (ALERTS{alertstate="firing"})
        eval_time: 90m
        exp_samples:
          - {labels: '{alertname="MeterVoltageOutOfBand", meter="x", site="leeds", floor="2"}', value: 1}
          - {labels: '{alertname="MeterVoltageOutOfBand", meter="sag"}', value: 1}

  - name: a lost phase is one alert, and outlasts a restart of the exporter
    interval: 1m
    input_series:
      - {series: 'meter_up{instance="a", meter="x"}', values: 1x29 stale}
      - {series: 'meter_phase_voltage_volts{instance="a", meter="x", phase="L1"}', values: 230x29 stale}
      - {series: 'meter_phase_voltage_volts{instance="a", meter="x", phase="L2"}', values: 230x19 3x9 stale}
      - {series: 'meter_phase_voltage_volts{instance="a", meter="x", phase="L3"}', values: 230x29 stale}
      - {series: 'meter_up{instance="b", meter="x"}', values: _x30 1x30}
      - {series: 'meter_phase_voltage_volts{instance="b", meter="x", phase="L1"}', values: _x30 230x30}
      - {series: 'meter_phase_voltage_volts{instance="b", meter="x", phase="L2"}', values: _x30 3x30}
      - {series: 'meter_phase_voltage_volts{instance="b", meter="x", phase="L3"}', values: _x30 230x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 60m
        exp_samples:
          - {labels: '{alertname="MeterPhaseLoss", instance="b", meter="x"}', value: 1}

  - name: unbalance is worked out alike for every make, whatever the meter's own figure
    interval: 1m
    input_series:
      - {series: 'meter_up{meter="own"}', values: 1x20}
      - {series: 'meter_voltage_unbalance_ratio{meter="own"}', values: 0.04x20}
      - {series: 'meter_phase_voltage_volts{meter="own", phase="L1"}', values: 234.6x20}
      - {series: 'meter_phase_voltage_volts{meter="own", phase="L2"}', values: 230x20}
      - {series: 'meter_phase_voltage_volts{meter="own", phase="L3"}', values: 225.4x20}
      - {series: 'meter_up{meter="plain"}', values: 1x20}
      - {series: 'meter_voltage_unbalance_ratio{meter="plain"}', values: 0.01x20}
      - {series: 'meter_phase_voltage_volts{meter="plain", phase="L1"}', values: 240x20}
      - {series: 'meter_phase_voltage_volts{meter="plain", phase="L2"}', values: 230x20}
      - {series: 'meter_phase_voltage_volts{meter="plain", phase="L3"}', values: 220x20}
    promql_expr_test:
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="MeterVoltageUnbalance", meter="plain"}', value: 1}

  - name: frequency is low on 50 Hz and high on 60 Hz
    interval: 1m
    input_series:
      - {series: 'meter_up{meter="x"}', values: 1x10}
      - {series: 'meter_frequency_hertz{meter="x"}', values: 49.4x10}
      - {series: 'meter_up{meter="y"}', values: 1x10}
      - {series: 'meter_frequency_hertz{meter="y", circuit="1"}', values: 60.7x10}
      - {series: 'meter_frequency_hertz{meter="y", circuit="2"}', values: 60.7x10}
    promql_expr_test:
      - expr: *firing
        eval_time: 10m
        exp_samples:
          - {labels: '{alertname="MeterFrequencyOutOfBand", meter="x"}', value: 1}
          - {labels: '{alertname="MeterFrequencyOutOfBand", meter="y"}', value: 1}

  - name: power factor matters only under load, whatever its sign
    interval: 1m
    input_series:
      - {series: 'meter_power_factor_ratio{meter="x", circuit="1"}', values: -0.7x40}
      - {series: 'meter_active_power_watts{meter="x", circuit="1"}', values: 9000x40}
      - {series: 'meter_power_factor_ratio{meter="x", circuit="2"}', values: 0.3x40}
      - {series: 'meter_active_power_watts{meter="x", circuit="2"}', values: 200x40}
      - {series: 'meter_power_factor_ratio{meter="leading"}', values: -0.98x40}
      - {series: 'meter_active_power_watts{meter="leading"}', values: 9000x40}
    alert_rule_test:
      - {eval_time: 20m, alertname: MeterLowPowerFactor, exp_alerts: []}
      - eval_time: 40m
        alertname: MeterLowPowerFactor
        exp_alerts:
          - exp_labels: {meter: x, circuit: "1", severity: info}
            exp_annotations:
              summary: The power factor of x, circuit 1, is 0.70 under load.
              description: Check the correction capacitors, and that each CT is on its own phase.

  - name: on three wires the phase voltages read 0, and the line voltages are judged
    interval: 1m
    input_series:
      - {series: 'meter_up{meter="well"}', values: 1x90}
      - {series: 'meter_phase_voltage_volts{meter="well", phase="L1"}', values: 0x90}
      - {series: 'meter_phase_voltage_volts{meter="well", phase="L2"}', values: 0x90}
      - {series: 'meter_phase_voltage_volts{meter="well", phase="L3"}', values: 0x90}
      - {series: 'meter_line_voltage_volts{meter="well", line="L1-L2"}', values: 400x90}
      - {series: 'meter_line_voltage_volts{meter="well", line="L2-L3"}', values: 400x90}
      - {series: 'meter_line_voltage_volts{meter="well", line="L3-L1"}', values: 400x90}
      - {series: 'meter_up{meter="sag"}', values: 1x90}
      - {series: 'meter_phase_voltage_volts{meter="sag", phase="L1"}', values: 0x90}
      - {series: 'meter_phase_voltage_volts{meter="sag", phase="L2"}', values: 0x90}
      - {series: 'meter_phase_voltage_volts{meter="sag", phase="L3"}', values: 0x90}
      - {series: 'meter_line_voltage_volts{meter="sag", line="L1-L2"}', values: 400x70 350x19}
      - {series: 'meter_line_voltage_volts{meter="sag", line="L2-L3"}', values: 400x70 350x19}
      - {series: 'meter_line_voltage_volts{meter="sag", line="L3-L1"}', values: 400x70 350x19}
      - {series: 'meter_up{meter="uneven"}', values: 1x90}
      - {series: 'meter_phase_voltage_volts{meter="uneven", phase="L1"}', values: 0x90}
      - {series: 'meter_phase_voltage_volts{meter="uneven", phase="L2"}', values: 0x90}
      - {series: 'meter_phase_voltage_volts{meter="uneven", phase="L3"}', values: 0x90}
      - {series: 'meter_line_voltage_volts{meter="uneven", line="L1-L2"}', values: 400x70 420x19}
      - {series: 'meter_line_voltage_volts{meter="uneven", line="L2-L3"}', values: 400x90}
      - {series: 'meter_line_voltage_volts{meter="uneven", line="L3-L1"}', values: 400x70 380x19}
      - {series: 'meter_up{meter="fuse"}', values: 1x90}
      - {series: 'meter_phase_voltage_volts{meter="fuse", phase="L1"}', values: 0x90}
      - {series: 'meter_phase_voltage_volts{meter="fuse", phase="L2"}', values: 0x90}
      - {series: 'meter_phase_voltage_volts{meter="fuse", phase="L3"}', values: 0x90}
      - {series: 'meter_line_voltage_volts{meter="fuse", line="L1-L2"}', values: 400x70 200x19}
      - {series: 'meter_line_voltage_volts{meter="fuse", line="L2-L3"}', values: 400x90}
      - {series: 'meter_line_voltage_volts{meter="fuse", line="L3-L1"}', values: 400x70 200x19}
      - {series: 'meter_up{meter="dead"}', values: 1x90}
      - {series: 'meter_phase_voltage_volts{meter="dead", phase="L1"}', values: 0x90}
      - {series: 'meter_phase_voltage_volts{meter="dead", phase="L2"}', values: 0x90}
      - {series: 'meter_phase_voltage_volts{meter="dead", phase="L3"}', values: 0x90}
      - {series: 'meter_line_voltage_volts{meter="dead", line="L1-L2"}', values: 400x70 0x19}
      - {series: 'meter_line_voltage_volts{meter="dead", line="L2-L3"}', values: 400x70 0x19}
      - {series: 'meter_line_voltage_volts{meter="dead", line="L3-L1"}', values: 400x70 0x19}
    promql_expr_test:
      - expr: *firing
        eval_time: 90m
        exp_samples:
          - {labels: '{alertname="MeterVoltageOutOfBand", meter="sag"}', value: 1}
          - {labels: '{alertname="MeterVoltageUnbalance", meter="uneven"}', value: 1}
          - {labels: '{alertname="MeterPhaseLoss", meter="fuse"}', value: 1}
          - {labels: '{alertname="MeterPhaseLoss", meter="dead"}', value: 1}

  - name: a dead supply on four wires has lost three voltages, not six
    interval: 1m
    input_series:
      - {series: 'meter_up{meter="x"}', values: 1x90}
      - {series: 'meter_phase_voltage_volts{meter="x", phase="L1"}', values: 230x70 0x19}
      - {series: 'meter_phase_voltage_volts{meter="x", phase="L2"}', values: 230x70 0x19}
      - {series: 'meter_phase_voltage_volts{meter="x", phase="L3"}', values: 230x70 0x19}
      - {series: 'meter_line_voltage_volts{meter="x", line="L1-L2"}', values: 400x70 0x19}
      - {series: 'meter_line_voltage_volts{meter="x", line="L2-L3"}', values: 400x70 0x19}
      - {series: 'meter_line_voltage_volts{meter="x", line="L3-L1"}', values: 400x70 0x19}
    alert_rule_test:
      - eval_time: 80m
        alertname: MeterPhaseLoss
        exp_alerts:
          - exp_labels: {meter: x, severity: critical}
            exp_annotations:
              summary: Meter x has lost 3 of its voltages.
              description: Protect three-phase motors, then check the supply fuses and the meter's own voltage fuses.
