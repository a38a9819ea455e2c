# A planner that has lost the lead keeps its old gauges, so rules ask who leads.
groups:
  - name: publicgood
    rules:
      - alert: PublicgoodRunStalled
        expr: >-
          time() - publicgood_last_progress_timestamp_seconds > 120
          and publicgood_run_active == 1 and publicgood_leader == 1
        labels: {severity: warning}
        annotations:
          summary: The run has completed no round for two minutes.
          action: Read the log of {{ $labels.instance }}, which says whether it waits for the bus or for which agents.

      - alert: PublicgoodAgentsMissing
        expr: sum(publicgood_agents{state=~"missing|dropped"} and on (instance) publicgood_leader == 1) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "Agents that are missing or dropped: {{ $value }}."
          action: Start their agentd, or take them off the roster. The leading planner's log names them.

      # The counter catches a run between two scrapes; the gauge, one before the first.
      - alert: PublicgoodRunNotConverged
        expr: >-
          sum by (status) (increase(publicgood_runs_total{status!~"converged|played|interrupted"}[10m])) > 0
          or max by (status) (
            publicgood_last_run_status{status!~"converged|played|interrupted"} == 1
            and on (instance) topk(1, publicgood_last_run_timestamp_seconds)
          )
        labels: {severity: warning}
        annotations:
          summary: A run ended as {{ $labels.status }}.
          action: Read its reason and what to try in the planner's output, or with "planner runs SCENARIO latest".

      # One scenario's leader must not stand in for another's.
      - alert: PublicgoodNoLeader
        expr: >-
          count by (scenario) (publicgood_run_info)
          unless count by (scenario) (publicgood_run_info and on (instance) publicgood_leader == 1)
          or on () absent(publicgood_leader == 1)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No planner leads.
          action: Start a planner. If one is up, it cannot reach a majority of the bus's nodes.

      # On Kubernetes, one job scrapes all annotated pods, so a pod is known by its label app.kubernetes.io/name.
      - alert: PublicgoodProcessDown
        expr: up{job=~"publicgood-.+"} == 0 or up{app_kubernetes_io_name="publicgood"} == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer."
          action: Read its log and start it again. Until then the next failure may stop the runs.

      - alert: PublicgoodStoreUnhealthy
        expr: publicgood_bus_jetstream_healthy == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: The store of {{ $labels.instance }} is out of step.
          action: Check its disk and its routes to the other nodes. Its /readyz gives the cause.

      - alert: PublicgoodReloadFailed
        expr: publicgood_bus_config_last_reload_successful == 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} kept its old configuration, so revoked credentials may still work."
          action: Correct what its log names, and send SIGHUP again.
