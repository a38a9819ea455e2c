apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: agents
spec:
  replicas: 4 # the same as SHARDS below, and as "planner enroll --shards"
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
      containers:
        - name: agentd
          image: publicgood
          command: [agentd, /scenario/scenario.yaml]
          args: [--shard=$(SHARD)/$(SHARDS), --creds=/credentials/shard.creds]
          env:
            - {name: SHARDS, value: "4"}
            - name: SHARD
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['apps.kubernetes.io/pod-index']"}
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
          resources:
            requests: {cpu: 250m, memory: 64Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: scenario, mountPath: /scenario, readOnly: true}
            # Of all the shards' credentials, a container sees only its own.
            - name: credentials
              mountPath: /credentials/shard.creds
              subPathExpr: shard-$(SHARD)-of-$(SHARDS).creds
              readOnly: true
      volumes:
        - name: scenario
          secret: {secretName: scenario-private, defaultMode: 0440}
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
