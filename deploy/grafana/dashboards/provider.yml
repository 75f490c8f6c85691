apiVersion: 1
providers:
  - name: sastro
    type: file
    options:
      path: /etc/grafana/provisioning/dashboards
