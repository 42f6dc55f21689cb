# For `promtool test rules`: the rules that wait for minutes, each on series that should and should not set it off.
rule_files: [../../../../docker/monitoring/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="hakes",instance="a"}', values: 1x40}
      - {series: 'up{job="hakes",instance="b"}', values: 1x10 0x30}
      - {series: 'http_server_requests_seconds_count{job="hakes",uri="/v1/jobs",status="200"}', values: 0+100x40}
      - {series: 'http_server_requests_seconds_count{job="hakes",uri="/v1/jobs",status="503"}', values: 0+1x15 30+15x25}
      - {series: 'http_server_requests_seconds_count{job="hakes",uri="UNKNOWN",status="429"}', values: 0+1x15 30+15x25}
      - {series: 'http_server_requests_seconds_count{job="hakes",uri="/actuator/health/**",status="503"}', values: 0+50x40}
      - {series: 'hakes_memory_limit_bytes{job="hakes",instance="a"}', values: 100x40}
      - {series: 'hakes_memory_used_bytes{job="hakes",instance="a"}', values: 79x15 81x25}
      - {series: 'hakes_replica_lag{job="hakes",instance="a",collection="good"}', values: 900x15 2000x25}
      - {series: 'hakes_recall{job="hakes",collection="good",kind="target"}', values: 0.95x40}
      - {series: 'hakes_recall{job="hakes",collection="good",kind="high"}', values: 0.96x40}
      - {series: 'hakes_recall{job="hakes",collection="poor",kind="target"}', values: 0.95x40}
      - {series: 'hakes_recall{job="hakes",collection="poor",kind="high"}', values: 0.96x8 0.9x32}
    promql_expr_test:
      - {eval_time: 8m, expr: ALERTS, exp_samples: []}
      - eval_time: 40m
        expr: count by (alertname, instance, collection) (ALERTS{alertstate="firing"})
        exp_samples:
          - {labels: '{alertname="HakesNodeDown",instance="b"}', value: 1}
          - {labels: '{alertname="HakesRequestsFailing"}', value: 1}
          - {labels: '{alertname="HakesOverloaded"}', value: 1}
          - {labels: '{alertname="HakesMemoryHigh",instance="a"}', value: 1}
          - {labels: '{alertname="HakesReplicaLagging",instance="a"}', value: 1}
          - {labels: '{alertname="HakesRecallLow",collection="poor"}', value: 1}
  - interval: 1m
    input_series:
      - {series: 'up{job="other",instance="a"}', values: 0x10}
    promql_expr_test:
      - eval_time: 10m
        expr: count by (alertname) (ALERTS{alertstate="firing"})
        exp_samples:
          - {labels: '{alertname="HakesNotWatched"}', value: 1}
