apiVersion: 1
providers:
  - name: publicgood
    type: file
    options:
      path: /etc/grafana/dashboards
