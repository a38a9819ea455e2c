# Prometheus and Grafana alone, to watch a simulation on this machine.
#
#   docker compose -f docker-compose.watch.yml up -d      then open http://localhost:3000
#   planner simulate configs/town.yaml --metrics 127.0.0.1:9100 --linger 1h
#
# They share the machine's network, since only from there can its loopback be reached.
# Both listen on loopback alone. Under rootless Docker, "the machine's network" is the engine's
# own namespace, so Prometheus cannot see the simulation.

services:
  prometheus:
    extends: {file: deploy/monitoring.yml, service: prometheus}
    command: >-
      --config.file=/etc/prometheus/watch.yml --storage.tsdb.path=/prometheus --storage.tsdb.retention.time=2d
      --web.listen-address=127.0.0.1:${PROMETHEUS_PORT:-9090}
    network_mode: host
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:${PROMETHEUS_PORT:-9090}/-/ready"]

  grafana:
    extends: {file: deploy/monitoring.yml, service: grafana}
    network_mode: host
    depends_on:
      prometheus: {condition: service_healthy}
    environment:
      GF_SERVER_HTTP_ADDR: 127.0.0.1
      GF_SERVER_HTTP_PORT: ${GRAFANA_PORT:-3000}
      PROMETHEUS_URL: http://127.0.0.1:${PROMETHEUS_PORT:-9090}
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:${GRAFANA_PORT:-3000}/api/health"]

volumes:
  prometheus: {}
