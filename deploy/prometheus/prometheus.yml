# For docker-compose.yml: mount this folder at /etc/prometheus.
global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts and the Grafana dashboard expect this job name.
  - job_name: sastro
    # The service's name has one address for each silo, however many --scale starts.
    dns_sd_configs:
      - names: [silo]
        type: A
        port: 8080
        refresh_interval: 5s
