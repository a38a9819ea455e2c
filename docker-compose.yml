# A cluster that decides on a sea wall for 1,200 households, again and again.
#
#   docker compose up -d      then open http://localhost:3000
#   docker compose down -v    removes it, with its credentials and stored runs
#
# docs/operations.md lists the variables. The file suits Compose 1.29 and v2.

x-hardened: &hardened
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}

x-publicgood: &publicgood
  <<: *hardened
  image: ${PUBLICGOOD_IMAGE:-publicgood:local}
  pull_policy: never # the enroll service builds it
  read_only: true

x-probe: &probe
  interval: 5s
  timeout: 8s
  retries: 3
  start_period: 2m

x-daemon: &daemon
  <<: *publicgood
  restart: unless-stopped
  networks: [cluster]
  healthcheck:
    <<: *probe
    test: [CMD, planner, healthcheck, "http://127.0.0.1:9100/readyz"]

x-bus: &bus
  <<: *daemon
  command: embedded-bus --config /data/bus/bus.conf --listen 0.0.0.0:4222 --store /data/store --metrics 0.0.0.0:9100
  depends_on:
    enroll: {condition: service_completed_successfully}

x-client: &client
  <<: *daemon
  depends_on:
    bus-1: {condition: service_healthy}
    bus-2: {condition: service_healthy}
    bus-3: {condition: service_healthy}
  environment: &client-environment
    NATS_URL: nats://bus-1:4222,nats://bus-2:4222,nats://bus-3:4222
    PUBLICGOOD_METRICS: 0.0.0.0:9100

x-planner: &planner
  <<: *client
  command: planner run /scenario/harbour.yaml --pace ${PUBLICGOOD_PACE:-2s} --repeat ${PUBLICGOOD_REPEAT:-10s} --keep 100 --summary
  environment:
    <<: *client-environment
    NATS_CREDS: /data/planner/planner.creds
  volumes:
    - ./deploy/demo/public:/scenario:ro
    - planner:/data/planner:ro

services:
  # Makes the credentials at first start, and puts each in its owner's volume.
  enroll:
    <<: *publicgood
    build:
      context: .
      args:
        GO_IMAGE: ${GO_IMAGE:-golang:1.26-alpine}
        VERSION: ${PUBLICGOOD_VERSION:-}
        DATA_FOLDERS: store enrolment bus planner agents-1 agents-2 agents-3 agents-4
    network_mode: none
    command: >-
      planner enroll /scenario/harbour.yaml --out /data/enrolment
      --cluster bus-1,bus-2,bus-3 --shards 4 --no-agent-files
      --copy bus.conf=/data/bus
      --copy planner.creds=/data/planner
      --copy hosts/shard-1-of-4.creds=/data/agents-1
      --copy hosts/shard-2-of-4.creds=/data/agents-2
      --copy hosts/shard-3-of-4.creds=/data/agents-3
      --copy hosts/shard-4-of-4.creds=/data/agents-4
    volumes:
      - ./deploy/demo/public:/scenario:ro
      - enrolment:/data/enrolment
      - bus:/data/bus
      - planner:/data/planner
      - agents-1:/data/agents-1
      - agents-2:/data/agents-2
      - agents-3:/data/agents-3
      - agents-4:/data/agents-4

  # A node is known to the others by its host name, so that must not change.
  bus-1:
    <<: *bus
    hostname: bus-1
    volumes: ["bus:/data/bus:ro", "store-1:/data/store"]
  bus-2:
    <<: *bus
    hostname: bus-2
    volumes: ["bus:/data/bus:ro", "store-2:/data/store"]
  bus-3:
    <<: *bus
    hostname: bus-3
    volumes: ["bus:/data/bus:ro", "store-3:/data/store"]

  # Whichever is first leads, and the other stands by.
  planner-1: *planner
  planner-2: *planner

  agents-1:
    <<: *client
    command: agentd /scenario/harbour.yaml --shard 1/4 --creds /data/agents-1/shard-1-of-4.creds
    volumes: ["./deploy/demo/private:/scenario:ro", "agents-1:/data/agents-1:ro"]
  agents-2:
    <<: *client
    command: agentd /scenario/harbour.yaml --shard 2/4 --creds /data/agents-2/shard-2-of-4.creds
    volumes: ["./deploy/demo/private:/scenario:ro", "agents-2:/data/agents-2:ro"]
  agents-3:
    <<: *client
    command: agentd /scenario/harbour.yaml --shard 3/4 --creds /data/agents-3/shard-3-of-4.creds
    volumes: ["./deploy/demo/private:/scenario:ro", "agents-3:/data/agents-3:ro"]
  agents-4:
    <<: *client
    command: agentd /scenario/harbour.yaml --shard 4/4 --creds /data/agents-4/shard-4-of-4.creds
    volumes: ["./deploy/demo/private:/scenario:ro", "agents-4:/data/agents-4:ro"]

  prometheus:
    <<: *hardened
    image: ${PROMETHEUS_IMAGE:-prom/prometheus:v3.13.2}
    command: --config.file=/etc/prometheus/prometheus.yml --storage.tsdb.path=/prometheus --storage.tsdb.retention.time=2d
    restart: unless-stopped
    networks: [cluster, dashboard]
    dns: 127.0.0.1 # so that a stopped service's name is not looked up outside
    ports: ["127.0.0.1:${PROMETHEUS_PORT:-9090}:9090"]
    volumes: ["./deploy/prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]

  grafana:
    <<: *hardened
    image: ${GRAFANA_IMAGE:-grafana/grafana:13.1.3}
    restart: unless-stopped
    networks: [dashboard]
    ports: ["127.0.0.1:${GRAFANA_PORT:-3000}:3000"]
    depends_on:
      prometheus: {condition: service_healthy}
    environment:
      # Anyone who reaches the port may look, and nobody can log in.
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_BASIC_ENABLED: "false"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/publicgood.json
      GF_DASHBOARDS_MIN_REFRESH_INTERVAL: 2s
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    volumes:
      - ./deploy/grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./deploy/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]

networks:
  cluster: {internal: true}
  dashboard: {}

volumes:
  enrolment: {} # can make anyone's credentials, so only enroll mounts it
  bus: {}
  planner: {}
  agents-1: {}
  agents-2: {}
  agents-3: {}
  agents-4: {}
  store-1: {}
  store-2: {}
  store-3: {}
  prometheus: {}
