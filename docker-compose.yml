# A cluster that decides on one scenario, again and again.
#
#   docker compose up -d                                  the demo; open http://localhost:3000
#   PUBLICGOOD_SCENARIO=./mine.yaml docker compose up -d  your own; run it again after an edit
#   docker compose down -v                                removes it, with its credentials and stored runs
#
# docs/operations-reference.md lists the variables.

x-publicgood: &publicgood
  image: ${PUBLICGOOD_IMAGE:-publicgood:local}
  pull_policy: never # the enroll service builds it
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}

x-daemon: &daemon
  <<: *publicgood
  restart: unless-stopped
  networks: [cluster]
  healthcheck:
    test: [CMD, planner, healthcheck, "http://127.0.0.1:9100/readyz"]
    interval: 10s
    timeout: 8s
    retries: 12 # "up" fails on an unhealthy node, so allow as long for the restart after an edit as for a start
    start_period: 2m

x-bus: &bus
  <<: *daemon
  entrypoint: [setup, run, /data/bus] # restarts the command when the scenario changes
  command: embedded-bus --config /data/bus/bus.conf --listen 0.0.0.0:4222 --store /data/store --metrics 0.0.0.0:9100
  depends_on:
    enroll: {condition: service_completed_successfully}

x-client: &client
  <<: *daemon
  entrypoint: [setup, run, /scenario]
  depends_on:
    bus-1: {condition: service_healthy}
    bus-2: {condition: service_healthy}
    bus-3: {condition: service_healthy}
  environment: &client-environment
    NATS_URL: nats://bus-1:4222,nats://bus-2:4222,nats://bus-3:4222
    PUBLICGOOD_METRICS: 0.0.0.0:9100

x-planner: &planner
  <<: *client
  command: >-
    planner run /scenario/planner.yaml --summary
    --pace ${PUBLICGOOD_PACE:-0s} --repeat ${PUBLICGOOD_REPEAT:-10s} --keep ${PUBLICGOOD_KEEP:-100}
  environment:
    <<: *client-environment
    NATS_CREDS: /scenario/planner.creds
  volumes: ["planner:/scenario:ro"]

services:
  # Splits the scenario, enrols its parties, fills each one's volume, and exits.
  #
  # Only this container reads files of the machine: the three folders under /mnt. It has no network.
  enroll:
    <<: *publicgood
    build:
      context: .
      args:
        GO_IMAGE: ${GO_IMAGE:-golang:1.26-alpine}
        VERSION: ${PUBLICGOOD_VERSION:-}
    command: [setup, fill, "${PUBLICGOOD_SCENARIO:-./deploy/demo}", "${PUBLICGOOD_FILES:-}", "${PWD:-}"]
    network_mode: none
    # A private table is often readable by its owner alone, and Compose cannot tell who that is. So enroll runs as
    # root, and drops all of Docker's default capabilities but DAC_OVERRIDE. The group is that of the parties.
    user: "0:65532"
    cap_drop: [AUDIT_WRITE, CHOWN, FOWNER, FSETID, KILL, MKNOD, NET_BIND_SERVICE, NET_RAW, SETFCAP, SETGID, SETPCAP, SETUID, SYS_CHROOT]
    tmpfs: [/tmp]
    volumes:
      - {type: bind, source: ., target: /mnt/repository, read_only: true}
      - {type: bind, source: "${PUBLICGOOD_SCENARIO:-./deploy/demo}/..", target: /mnt/scenario, read_only: true}
      - {type: bind, source: "${PUBLICGOOD_FILES:-.}", target: /mnt/files, read_only: true}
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
    command: agentd /scenario/shard-1-of-4.yaml --creds /scenario/shard-1-of-4.creds
    volumes: ["agents-1:/scenario:ro"]
  agents-2:
    <<: *client
    command: agentd /scenario/shard-2-of-4.yaml --creds /scenario/shard-2-of-4.creds
    volumes: ["agents-2:/scenario:ro"]
  agents-3:
    <<: *client
    command: agentd /scenario/shard-3-of-4.yaml --creds /scenario/shard-3-of-4.creds
    volumes: ["agents-3:/scenario:ro"]
  agents-4:
    <<: *client
    command: agentd /scenario/shard-4-of-4.yaml --creds /scenario/shard-4-of-4.creds
    volumes: ["agents-4:/scenario:ro"]

  prometheus:
    extends: {file: deploy/monitoring.yml, service: prometheus}
    command: --config.file=/etc/prometheus/prometheus.yml --storage.tsdb.path=/prometheus --storage.tsdb.retention.time=2d
    networks: [cluster, dashboard]
    dns: 127.0.0.1 # so that a stopped service's name is not looked up outside
    ports: ["127.0.0.1:${PROMETHEUS_PORT:-9090}:9090"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]

  grafana:
    extends: {file: deploy/monitoring.yml, service: grafana}
    networks: [dashboard]
    ports: ["127.0.0.1:${GRAFANA_PORT:-3000}:3000"]
    depends_on:
      prometheus: {condition: service_healthy}
    environment:
      PROMETHEUS_URL: http://prometheus:9090
    healthcheck:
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
