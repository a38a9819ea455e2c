# What Prometheus and Grafana have in common in docker-compose.yml and docker-compose.watch.yml.

x-common: &common
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}
  healthcheck: {interval: 5s, timeout: 8s, retries: 3, start_period: 2m}

# Compose passes on the user's proxy, which can reach neither service.
# BusyBox's wget would use it in spite of no_proxy.
x-no-proxy: &no-proxy
  http_proxy: ""
  HTTP_PROXY: ""

services:
  prometheus:
    <<: *common
    image: ${PROMETHEUS_IMAGE:-prom/prometheus:v3.13.2}
    environment: *no-proxy
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]

  grafana:
    <<: *common
    image: ${GRAFANA_IMAGE:-grafana/grafana:13.1.3}
    environment:
      <<: *no-proxy
      # Anyone who reaches the port may look, and nobody can log in.
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_BASIC_ENABLED: "false"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/publicgood.json
      # Grafana would otherwise report its use, look for updates, and download unpinned plugins at each start.
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
    volumes:
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro

volumes:
  prometheus: {}
