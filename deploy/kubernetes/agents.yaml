apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: agents
spec:
  replicas: 4 # the same as SHARDS below, and as --shards of "planner split" and "planner enroll"
  ordinals: {start: 1} # a pod's index is its shard
  podManagementPolicy: Parallel
  serviceName: agents
  selector:
    matchLabels: {app.kubernetes.io/component: agents}
  template:
    metadata:
      labels: {app.kubernetes.io/component: agents}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9100"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      # All pods of a StatefulSet mount the same Secret. Splitting a shard into one part
      # copies it with its tables, so that agentd sees no other.
      initContainers:
        - name: own-shard
          image: publicgood
          command: [planner, split, /shards/shard-$(SHARD)-of-$(SHARDS).yaml, --shards=1, --out=/scenario]
          env: &shard
            - {name: SHARDS, value: "4"}
            - name: SHARD
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['apps.kubernetes.io/pod-index']"}
          resources: &resources
            requests: {cpu: 250m, memory: 64Mi}
            limits: {memory: 1Gi}
          securityContext: &restricted
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: shards, mountPath: /shards, readOnly: true}
            - {name: scenario, mountPath: /scenario}
      containers:
        - name: agentd
          image: publicgood
          command: [agentd, /scenario/shard-1-of-1.yaml]
          args: [--creds=/credentials/shard.creds]
          env: *shard
          envFrom:
            - configMapRef: {name: settings}
          ports:
            - {name: metrics, containerPort: 9100}
          startupProbe: # the port opens once the agents are loaded
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            timeoutSeconds: 5
          resources: *resources
          securityContext: *restricted
          volumeMounts:
            - {name: scenario, mountPath: /scenario, readOnly: true}
            # Of all the shards' credentials, a container sees only its own.
            - name: credentials
              mountPath: /credentials/shard.creds
              subPathExpr: shard-$(SHARD)-of-$(SHARDS).creds
              readOnly: true
      volumes:
        - name: shards
          secret: {secretName: scenario-private, defaultMode: 0440}
        - name: scenario
          emptyDir: {medium: Memory}
        - name: credentials
          secret: {secretName: agent-credentials, defaultMode: 0440}
---
apiVersion: v1
kind: Service
metadata:
  name: agents
spec:
  clusterIP: None
  selector: {app.kubernetes.io/component: agents}
  ports:
    - {name: metrics, port: 9100, targetPort: metrics}
