rule_files: [../../../dashboards/rules/alerts.yaml]
tests:
  - name: an exporter stops; another program's target is not ours to report
    interval: 1m
    input_series:
      - {series: 'up{job="m", instance="a"}', values: 1 1 0x20}
      - {series: 'meter_exporter_build_info{job="m", instance="a"}', values: 1 1 stale}
      - {series: 'up{job="node", instance="b"}', values: 0x22}
    alert_rule_test:
      - {eval_time: 5m, alertname: MeterExporterDown, exp_alerts: []}
    promql_expr_test:
      - expr: &firing count without (alertstate, severity) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="MeterExporterDown", job="m", instance="a"}', value: 1}

  - name: one meter of two is down, and its failed requests raise nothing more
    interval: 1m
    input_series:
      - {series: 'meter_exporter_bus_up{bus="b"}', values: 1x40}
      - {series: 'meter_info{meter="x", bus="b", tenant="bakery"}', values: 1x40}
      - {series: 'meter_info{meter="y", bus="b"}', values: 1x40}
      - {series: 'meter_up{meter="x", tenant="bakery"}', values: 1 0x39}
      - {series: 'meter_up{meter="y"}', values: 1x40}
      - {series: 'meter_circuit_up{meter="x", circuit="1"}', values: 1 0x39}
      - {series: 'meter_last_success_timestamp_seconds{meter="x", tenant="bakery"}', values: 0x40}
      - {series: 'meter_exporter_bus_interval_seconds{bus="b"}', values: 10x40}
      - {series: 'meter_exporter_requests_total{bus="b"}', values: 0+100x40}
      - {series: 'meter_exporter_request_errors_total{bus="b", reason="timeout"}', values: 0+50x40}
    alert_rule_test:
      - {eval_time: 4m, alertname: MeterDown, exp_alerts: []}
      - {eval_time: 40m, alertname: MeterBusDown, exp_alerts: []}
      - {eval_time: 40m, alertname: MeterCircuitDown, exp_alerts: []}
    promql_expr_test:
      - expr: *firing
        eval_time: 40m
        exp_samples:
          - {labels: '{alertname="MeterDown", meter="x", tenant="bakery"}', value: 1}

  - name: a whole bus is one alert, though another exporter has a working bus of that name
    interval: 1m
    input_series:
      - {series: 'meter_exporter_bus_up{instance="a", bus="b"}', values: 1x30}
      - {series: 'meter_exporter_bus_overloaded{instance="a", bus="b"}', values: 1x30}
      - {series: 'meter_info{instance="a", meter="x", bus="b"}', values: 1x30}
      - {series: 'meter_info{instance="a", meter="y", bus="b"}', values: 1x30}
      - {series: 'meter_up{instance="a", meter="x"}', values: 1 0x29}
      - {series: 'meter_up{instance="a", meter="y"}', values: 1 1 0x28}
      - {series: 'meter_exporter_bus_up{instance="c", bus="b"}', values: 1x30}
      - {series: 'meter_info{instance="c", meter="z", bus="b"}', values: 1x30}
      - {series: 'meter_up{instance="c", meter="z"}', values: 1x30}
    alert_rule_test:
      - {eval_time: 6m, alertname: MeterDown, exp_alerts: []}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="MeterBusDown", instance="a", bus="b"}', value: 1}

  - name: the only meter of a bus is reported as a meter
    interval: 1m
    input_series:
      - {series: 'meter_exporter_bus_up{bus="b"}', values: 0x10}
      - {series: 'meter_info{meter="x", bus="b"}', values: 1x10}
      - {series: 'meter_up{meter="x"}', values: 0x10}
    promql_expr_test:
      - expr: *firing
        eval_time: 10m
        exp_samples:
          - {labels: '{alertname="MeterDown", meter="x"}', value: 1}

  - name: one circuit is down
    interval: 1m
    input_series:
      - {series: 'meter_up{meter="x"}', values: 1x10}
      - {series: 'meter_circuit_up{meter="x", circuit="1"}', values: 1x10}
      - {series: 'meter_circuit_up{meter="x", circuit="2"}', values: 0x10}
    promql_expr_test:
      - expr: *firing
        eval_time: 10m
        exp_samples:
          - {labels: '{alertname="MeterCircuitDown", meter="x", circuit="2"}', value: 1}

  - name: age is judged against the interval of the meter's bus
    interval: 1m
    input_series:
      - {series: 'meter_exporter_bus_interval_seconds{bus="fast"}', values: 10x20}
      - {series: 'meter_exporter_bus_interval_seconds{bus="slow"}', values: 900x20}
      - {series: 'meter_info{meter="stuck", bus="fast"}', values: 1x20}
      - {series: 'meter_info{meter="fresh", bus="fast"}', values: 1x20}
      - {series: 'meter_info{meter="seldom", bus="slow"}', values: 1x20}
      - {series: 'meter_up{meter="stuck"}', values: 1x20}
      - {series: 'meter_up{meter="fresh"}', values: 1x20}
      - {series: 'meter_up{meter="seldom"}', values: 1x20}
      - {series: 'meter_last_success_timestamp_seconds{meter="stuck"}', values: 0x20}
      - {series: 'meter_last_success_timestamp_seconds{meter="fresh"}', values: 0+60x20}
      - {series: 'meter_last_success_timestamp_seconds{meter="seldom"}', values: 0x20}
    alert_rule_test:
      - {eval_time: 5m, alertname: MeterDataStale, exp_alerts: []}
      - eval_time: 14m
        alertname: MeterDataStale
        exp_alerts:
          - exp_labels: {meter: stuck, severity: warning}
            exp_annotations:
              summary: Meter stuck was last read 14m 0s ago.
              description: Check the load of its bus, and that the clocks of the exporter and Prometheus agree.

  - name: errors of all reasons add up
    interval: 1m
    input_series:
      - {series: 'meter_exporter_requests_total{bus="noisy"}', values: 0+100x30}
      - {series: 'meter_exporter_request_errors_total{bus="noisy", reason="timeout"}', values: 0+4x30}
      - {series: 'meter_exporter_request_errors_total{bus="noisy", reason="garbled"}', values: 0+4x30}
      - {series: 'meter_exporter_requests_total{bus="fair"}', values: 0+100x30}
      - {series: 'meter_exporter_request_errors_total{bus="fair", reason="timeout"}', values: 0+4x30}
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="MeterBusErrors", bus="noisy"}', value: 1}

  - name: the errors of an outage raise nothing once it is over
    interval: 1m
    input_series:
      - {series: 'meter_info{meter="x", bus="b"}', values: 1x50}
      - {series: 'meter_up{meter="x"}', values: 0x20 1x29}
      - {series: 'meter_exporter_requests_total{bus="b"}', values: 0+100x50}
      - {series: 'meter_exporter_request_errors_total{bus="b", reason="timeout"}', values: 0+100x20 2000x29}
    alert_rule_test:
      - {eval_time: 22m, alertname: MeterBusErrors, exp_alerts: []}
      - {eval_time: 29m, alertname: MeterBusErrors, exp_alerts: []}
      - {eval_time: 37m, alertname: MeterBusErrors, exp_alerts: []}

  - name: a bus is overloaded most of the time, and another for a moment
    interval: 1m
    input_series:
      - {series: 'meter_info{meter="x", bus="busy"}', values: 1x20}
      - {series: 'meter_info{meter="y", bus="calm"}', values: 1x20}
      - {series: 'meter_up{meter="x"}', values: 1x20}
      - {series: 'meter_up{meter="y"}', values: 1x20}
      - {series: 'meter_exporter_bus_overloaded{bus="busy"}', values: 1x5 0 1x5 0 1x6}
      - {series: 'meter_exporter_bus_overloaded{bus="calm"}', values: 0x8 1 1 0x9}
    alert_rule_test:
      - {eval_time: 9m, alertname: MeterBusOverloaded, exp_alerts: []}
    promql_expr_test:
      - expr: *firing
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="MeterBusOverloaded", bus="busy"}', value: 1}

  - name: a reload fails, and the file is mended
    interval: 1m
    input_series:
      - {series: 'meter_exporter_config_last_reload_successful{instance="a"}', values: 1 0x10 1x5}
    alert_rule_test:
      - {eval_time: 15m, alertname: MeterExporterReloadFailed, exp_alerts: []}
    promql_expr_test:
      - expr: *firing
        eval_time: 10m
        exp_samples:
          - {labels: '{alertname="MeterExporterReloadFailed", instance="a"}', value: 1}

  - name: a web config is refused, and then mended
    interval: 1m
    input_series:
      - {series: 'meter_exporter_web_config_last_reload_successful{instance="a"}', values: 1 0x10 1x5}
    alert_rule_test:
      - {eval_time: 15m, alertname: MeterExporterWebConfigRefused, exp_alerts: []}
    promql_expr_test:
      - expr: *firing
        eval_time: 10m
        exp_samples:
          - {labels: '{alertname="MeterExporterWebConfigRefused", instance="a"}', value: 1}

  - name: one bus's task restarts once
    interval: 1m
    input_series:
      - {series: 'meter_exporter_bus_restarts_total{bus="b"}', values: 0x9 1x80}
      - {series: 'meter_exporter_bus_restarts_total{bus="calm"}', values: 0x90}
    alert_rule_test:
      - {eval_time: 80m, alertname: MeterBusRestarted, exp_alerts: []}
    promql_expr_test:
      - expr: *firing
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="MeterBusRestarted", bus="b"}', value: 1}
