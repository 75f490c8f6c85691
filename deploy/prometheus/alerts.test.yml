# promtool test rules deploy/prometheus/alerts.test.yml
rule_files:
  - alerts.yml

tests:
  # A healthy cluster, with a restart, a short queue and a few failed calls, raises nothing.
  - interval: 15s
    input_series:
      - { series: 'up{job="sastro", instance="a"}', values: 1x100 0x3 1x20 }
      - { series: sastro_store_outages_total, values: 0x110 1x10 }
      - { series: 'sastro_checkpoint_duration_seconds_bucket{le="1"}', values: 0+15x120 }
      - { series: 'sastro_checkpoint_duration_seconds_bucket{le="+Inf"}', values: 0+15x120 }
      - { series: 'sastro_blocks_queued{sastro_queue="runs"}', values: 3x120 }
      - { series: 'sastro_slots{sastro_state="busy"}', values: 4x120 }
      - { series: sastro_calls_total, values: 0+100x120 }
      - { series: sastro_calls_failed_total, values: 0+5x120 }
      - { series: 'sastro_runs_ended_total{sastro_status="failed"}', values: 2x120 }
      - { series: 'sastro_runs_ended_total{sastro_status="completed"}', values: 0+1x120 }
    promql_expr_test:
      - { expr: 'count_over_time(ALERTS{alertstate="firing"}[30m])', eval_time: 30m, exp_samples: [] }

  # The only silo is lost.
  - interval: 15s
    input_series:
      - { series: 'up{job="sastro", instance="a"}', values: 1x3 0x20 }
    alert_rule_test:
      - alertname: SastroNoSilo
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: No silo answers. Runs wait until one starts. }
      - alertname: SastroSiloDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: warning, job: sastro, instance: a }
            exp_annotations: { summary: The silo a does not answer. }

  # DNS drops one silo of two. It is missed for a quarter of an hour.
  - interval: 15s
    input_series:
      - { series: 'up{job="sastro", instance="a"}', values: 1x100 }
      - { series: 'up{job="sastro", instance="b"}', values: 1x3 stale }
    alert_rule_test:
      - alertname: SastroSiloDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: warning, job: sastro, instance: b }
            exp_annotations: { summary: The silo b does not answer. }
      - { alertname: SastroSiloDown, eval_time: 20m, exp_alerts: [] }

  # It comes back at another address.
  - interval: 15s
    input_series:
      - { series: 'up{job="sastro", instance="a"}', values: 1x3 stale }
      - { series: 'up{job="sastro", instance="b"}', values: _x6 1x40 }
    alert_rule_test:
      - { alertname: SastroSiloDown, eval_time: 4m, exp_alerts: [] }

  # The silos answer, and all else goes wrong.
  - interval: 15s
    input_series:
      - { series: sastro_store_outages_total, values: 0+2x80 }
      - { series: 'sastro_checkpoint_duration_seconds_bucket{le="1"}', values: 0+5x80 }
      - { series: 'sastro_checkpoint_duration_seconds_bucket{le="3"}', values: 0+10x80 }
      - { series: 'sastro_checkpoint_duration_seconds_bucket{le="+Inf"}', values: 0+10x80 }
      - { series: 'sastro_blocks_queued{sastro_queue="runs"}', values: 3x80 }
      - { series: 'sastro_blocks_queued{sastro_queue="silo"}', values: 3x80 }
      - { series: 'sastro_slots{sastro_state="busy"}', values: 4x80 }
      - { series: 'sastro_silo_set_aside{instance="a"}', values: 1x80 }
      - { series: 'sastro_silo_set_aside{instance="b"}', values: 0x80 }
      - { series: sastro_calls_total, values: 0+100x80 }
      - { series: sastro_calls_failed_total, values: 0+20x80 }
      - { series: 'sastro_runs_ended_total{sastro_status="failed"}', values: 0x60 1x20 }
    alert_rule_test:
      - alertname: SastroStoreUnreachable
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "Runs are paused, since they cannot be saved." }
      - alertname: SastroSiloSetAside
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations: { summary: Runs do not use the silo a. `sastro silos` says why. }
      - alertname: SastroSlowCheckpoints
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: One save in ten takes over a second. }
      - alertname: SastroBacklog
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: info }
            exp_annotations: { summary: More blocks wait than there are slots. More silos would finish the runs sooner. }
      - alertname: SastroCallsFailing
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: Over a tenth of the simulator calls fail. }
      - alertname: SastroRunFailed
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: A run has failed. `sastro list` shows which. }
