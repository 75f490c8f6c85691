groups:
  - name: sastro
    rules:
      - alert: SastroNoSilo
        expr: absent(up{job="sastro"} == 1)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No silo answers. Runs wait until one starts.

      # DNS drops a container that has died, and its series then ends without a 0. One that was replaced is not missed.
      - alert: SastroSiloDown
        expr: >-
          up{job="sastro"} == 0
          or (
            (max_over_time(up{job="sastro"}[15m]) unless up{job="sastro"})
            unless on (job) (sum by (job) (up) >= max_over_time(sum by (job) (up)[15m:15s]))
          )
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: The silo {{ $labels.instance }} does not answer.

      - alert: SastroSiloSetAside
        expr: sastro_silo_set_aside > 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: Runs do not use the silo {{ $labels.instance }}. `sastro silos` says why.

      - alert: SastroStoreUnreachable
        expr: sum(increase(sastro_store_outages_total[1m])) > 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Runs are paused, since they cannot be saved.

      - alert: SastroSlowCheckpoints
        expr: histogram_quantile(0.9, sum by (le) (rate(sastro_checkpoint_duration_seconds_bucket[5m]))) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: One save in ten takes over a second.

      - alert: SastroBacklog
        expr: sum(avg_over_time(sastro_blocks_queued[5m])) > sum(sastro_slots)
        for: 15m
        labels: { severity: info }
        annotations:
          summary: More blocks wait than there are slots. More silos would finish the runs sooner.

      - alert: SastroCallsFailing
        expr: sum(rate(sastro_calls_failed_total[10m])) / sum(rate(sastro_calls_total[10m])) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Over a tenth of the simulator calls fail.

      - alert: SastroRunFailed
        expr: sum(increase(sastro_runs_ended_total{sastro_status="failed"}[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: A run has failed. `sastro list` shows which.
