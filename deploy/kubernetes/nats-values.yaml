# Values for the official NATS chart, 2.14.2: three nodes with JetStream that
# include the enrolment's bus.conf from the Secret "bus-conf".
config:
  merge:
    00$include: ../enrolment/bus.conf # first, so that the chart's own blocks win
  jetstream:
    enabled: true
    merge: {sync_interval: always}
  cluster:
    enabled: true
    replicas: 3
    routeURLs:
      user: route # with --set config.cluster.routeURLs.password=…, or the routes are open

podTemplate:
  topologySpreadConstraints:
    kubernetes.io/hostname: {maxSkew: 1, whenUnsatisfiable: ScheduleAnyway}
  patch:
    - {op: add, path: /spec/volumes/-, value: {name: enrolment, secret: {secretName: bus-conf}}}

container:
  patch:
    - {op: add, path: /volumeMounts/-, value: {name: enrolment, mountPath: /etc/enrolment}}

natsBox:
  enabled: false # it would have no credentials
