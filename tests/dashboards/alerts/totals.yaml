rule_files: [../../../dashboards/rules/alerts.yaml]
tests:
  - name: the exporter accepts a reset of one meter and a jump of another
    interval: 1m
    input_series:
      - {series: 'meter_up{meter="x", tenant="bakery"}', values: 1x90}
      - {series: 'meter_up{meter="y"}', values: 1x90}
      - {series: 'meter_exporter_accepted_resets_total{meter="x"}', values: 0x9 1x80}
      - {series: 'meter_exporter_accepted_resets_total{meter="y"}', values: 0x90}
      - {series: 'meter_exporter_accepted_jumps_total{meter="x"}', values: 0x90}
      - {series: 'meter_exporter_accepted_jumps_total{meter="y"}', values: 0x9 1x80}
    alert_rule_test:
      - {eval_time: 80m, alertname: MeterCounterReset, exp_alerts: []}
      - {eval_time: 80m, alertname: MeterCounterJump, exp_alerts: []}
    promql_expr_test:
      - expr: &firing count without (alertstate, severity) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="MeterCounterReset", meter="x", tenant="bakery"}', value: 1}
          - {labels: '{alertname="MeterCounterJump", meter="y"}', value: 1}

  - name: across a restart, one total falls and another carries on
    interval: 1m
    input_series:
      - {series: 'meter_active_energy_imported_watthours_total{instance="a", meter="x"}', values: 900+1x9 stale}
      - {series: 'meter_active_energy_imported_watthours_total{instance="b", meter="x"}', values: _x15 5+1x9}
      - {series: 'meter_active_energy_imported_watthours_total{instance="a", meter="y"}', values: 900+1x9 stale}
      - {series: 'meter_active_energy_imported_watthours_total{instance="b", meter="y"}', values: _x15 915+1x9}
      - {series: 'meter_up{instance="b", meter="x"}', values: _x15 1x9}
      - {series: 'meter_up{instance="b", meter="y"}', values: _x15 1x9}
    promql_expr_test:
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="MeterCounterReset", instance="b", meter="x"}', value: 1}

  - name: a trip counter and volatile counts fall in normal use; an exported total does not
    interval: 1m
    input_series:
      - {series: 'meter_up{meter="x"}', values: 1x30}
      - {series: 'meter_exporter_accepted_resets_total{meter="x"}', values: 0x30}
      - {series: 'meter_active_energy_imported_watthours_total{meter="x"}', values: 900+1x30}
      - {series: 'meter_partial_active_energy_imported_watthours_total{meter="x"}', values: 500+1x14 0+1x15}
      - {series: 'meter_demand_subintervals_total{meter="x"}', values: 70x14 0x15}
      - {series: 'meter_phase_losses_total{meter="x"}', values: 3x14 0x15}
      - {series: 'meter_up{meter="solar"}', values: 1x30}
      - {series: 'meter_active_energy_exported_watthours_total{meter="solar"}', values: 900+1x14 0+1x15}
    promql_expr_test:
      - expr: *firing
        eval_time: 25m
        exp_samples:
          - {labels: '{alertname="MeterCounterReset", meter="solar"}', value: 1}

  - name: what is withheld for long is one alert for each meter, until it is served again
    interval: 1m
    input_series:
      - {series: 'meter_up{meter="x", tenant="bakery"}', values: 1x30}
      - {series: 'meter_exporter_withheld_series{meter="x", circuit="1", reason="fell"}', values: 2x19 stale}
      - {series: 'meter_exporter_withheld_series{meter="x", circuit="2", reason="stuck"}', values: 1x19 stale}
      - {series: 'meter_up{meter="brief"}', values: 1x30}
      - {series: 'meter_exporter_withheld_readings_total{meter="brief", reason="fell"}', values: 0+1x30}
    alert_rule_test:
      - {eval_time: 25m, alertname: MeterReadingsWithheld, exp_alerts: []}
      - eval_time: 10m
        alertname: MeterReadingsWithheld
        exp_alerts:
          - exp_labels: {meter: x, tenant: bakery, severity: warning}
            exp_annotations:
              summary: Meter x has 3 of its readings withheld, since they cannot be right.
              description: The status page and the log give the reason and the cure. Its energy may be missing meanwhile.
