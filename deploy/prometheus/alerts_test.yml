# promtool test rules deploy/prometheus/alerts_test.yml
# time() starts at 0.
rule_files: [alerts.yml]

tests:
  - name: a run stalls after its third minute, and moves again in its ninth
    interval: 1m
    input_series:
      - {series: 'publicgood_last_progress_timestamp_seconds{instance="a"}', values: 0 60 120 180+0x5 540}
      - {series: 'publicgood_run_active{instance="a"}', values: 1+0x9}
      - {series: 'publicgood_leader{instance="a"}', values: 1+0x9}
    alert_rule_test:
      - {alertname: PublicgoodRunStalled, eval_time: 5m}
      - alertname: PublicgoodRunStalled
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: The run has completed no round for two minutes.
              action: Read the log of a, which says whether it waits for the bus or for which agents.
      - {alertname: PublicgoodRunStalled, eval_time: 9m}

  - name: neither a leader at rest nor a deposed planner's old gauges raise an alert
    interval: 1m
    input_series:
      - {series: 'publicgood_leader{instance="a"}', values: 1+0x9}
      - {series: 'publicgood_run_active{instance="a"}', values: 0+0x9}
      - {series: 'publicgood_last_progress_timestamp_seconds{instance="a"}', values: 0+0x9}
      - {series: 'publicgood_last_run_timestamp_seconds{instance="a"}', values: 20+0x9}
      - {series: 'publicgood_last_run_status{instance="a",status="converged"}', values: 1+0x9}
      - {series: 'publicgood_last_run_status{instance="a",status="timed_out"}', values: 0+0x9}
      - {series: 'publicgood_runs_total{instance="a",status="converged"}', values: 0+1x9}
      - {series: 'publicgood_runs_total{instance="a",status="interrupted"}', values: 0+1x9}
      - {series: 'publicgood_agents{instance="a",state="answered"}', values: 9+0x9}
      - {series: 'publicgood_agents{instance="a",state="missing"}', values: 0+0x9}
      - {series: 'publicgood_leader{instance="b"}', values: 0+0x9}
      - {series: 'publicgood_run_active{instance="b"}', values: 1+0x9}
      - {series: 'publicgood_last_progress_timestamp_seconds{instance="b"}', values: 0+0x9}
      - {series: 'publicgood_last_run_timestamp_seconds{instance="b"}', values: 10+0x9}
      - {series: 'publicgood_last_run_status{instance="b",status="timed_out"}', values: 1+0x9}
      - {series: 'publicgood_agents{instance="b",state="missing"}', values: 3+0x9}
    alert_rule_test:
      - {alertname: PublicgoodRunStalled, eval_time: 9m}
      - {alertname: PublicgoodAgentsMissing, eval_time: 9m}
      - {alertname: PublicgoodRunNotConverged, eval_time: 9m}
      - {alertname: PublicgoodNoLeader, eval_time: 9m}

  - name: the roster assembles, and later loses agents
    interval: 1m
    input_series:
      - {series: 'publicgood_leader{instance="a"}', values: 1+0x5}
      - {series: 'publicgood_agents{instance="a",state="missing"}', values: 9 0 0 2 2 0}
      - {series: 'publicgood_agents{instance="a",state="dropped"}', values: 0 0 0 1 1 0}
    alert_rule_test:
      - {alertname: PublicgoodAgentsMissing, eval_time: 0m}
      - alertname: PublicgoodAgentsMissing
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "Agents that are missing or dropped: 3."
              action: Start their agentd, or take them off the roster. The leading planner's log names them.
      - {alertname: PublicgoodAgentsMissing, eval_time: 5m}

  - name: a run runs out of rounds between two scrapes, and the next one converges
    interval: 1m
    input_series:
      - {series: 'publicgood_runs_total{instance="a",status="not_converged"}', values: 0 0 1+0x13}
      - {series: 'publicgood_last_run_status{instance="a",status="not_converged"}', values: 0+0x15}
      - {series: 'publicgood_last_run_timestamp_seconds{instance="a"}', values: 0+60x15}
    alert_rule_test:
      - {alertname: PublicgoodRunNotConverged, eval_time: 1m}
      - alertname: PublicgoodRunNotConverged
        eval_time: 2m
        exp_alerts: &not-converged
          - exp_labels: {severity: warning, status: not_converged}
            exp_annotations:
              summary: A run ended as not_converged.
              action: Read its reason and what to try in the planner's output, or with "planner runs SCENARIO latest".
      - {alertname: PublicgoodRunNotConverged, eval_time: 15m}

  - name: the only run ends before the first scrape
    interval: 1m
    input_series:
      - {series: 'publicgood_runs_total{instance="a",status="not_converged"}', values: 1+0x15}
      - {series: 'publicgood_last_run_status{instance="a",status="not_converged"}', values: 1+0x15}
      - {series: 'publicgood_last_run_timestamp_seconds{instance="a"}', values: 1+0x15}
    alert_rule_test:
      - {alertname: PublicgoodRunNotConverged, eval_time: 15m, exp_alerts: *not-converged}

  - name: the lead changes hands, then nobody takes it, then no planner is left
    interval: 1m
    input_series:
      - {series: 'publicgood_leader{instance="a"}', values: 1 stale}
      - {series: 'publicgood_leader{instance="b"}', values: 0 0 1 0 0 stale}
    alert_rule_test:
      - {alertname: PublicgoodNoLeader, eval_time: 1m}
      - {alertname: PublicgoodNoLeader, eval_time: 2m}
      - alertname: PublicgoodNoLeader
        eval_time: 4m
        exp_alerts: &no-leader
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No planner leads.
              action: Start a planner. If one is up, it cannot reach a majority of the bus's nodes.
      - {alertname: PublicgoodNoLeader, eval_time: 6m, exp_alerts: *no-leader}

  - name: one of two scenarios has no leader
    interval: 1m
    input_series:
      - {series: 'publicgood_run_info{instance="a",scenario="harbour"}', values: 1 1}
      - {series: 'publicgood_leader{instance="a"}', values: 1 1}
      - {series: 'publicgood_run_info{instance="b",scenario="harbour"}', values: 1 1}
      - {series: 'publicgood_leader{instance="b"}', values: 0 0}
      - {series: 'publicgood_run_info{instance="c",scenario="lamps"}', values: 1 1}
      - {series: 'publicgood_leader{instance="c"}', values: 0 0}
    alert_rule_test:
      - alertname: PublicgoodNoLeader
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, scenario: lamps}
            exp_annotations:
              summary: No planner leads.
              action: Start a planner. If one is up, it cannot reach a majority of the bus's nodes.

  - name: one node is down, one out of step, and one fails to reload
    interval: 1m
    input_series:
      - {series: 'up{job="publicgood-bus",instance="a"}', values: 1 0 0 0}
      - {series: 'up{job="another-product",instance="z"}', values: 0 0 0 0}
      - {series: 'publicgood_bus_jetstream_healthy{instance="b"}', values: 1 0 0 0}
      - {series: 'publicgood_bus_config_last_reload_successful{instance="c"}', values: 1 1 1 0}
    alert_rule_test:
      - {alertname: PublicgoodProcessDown, eval_time: 2m}
      - {alertname: PublicgoodStoreUnhealthy, eval_time: 2m}
      - {alertname: PublicgoodReloadFailed, eval_time: 2m}
      - alertname: PublicgoodProcessDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, job: publicgood-bus, instance: a}
            exp_annotations:
              summary: a does not answer.
              action: Read its log and start it again. Until then the next failure may stop the runs.
      - alertname: PublicgoodStoreUnhealthy
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, instance: b}
            exp_annotations:
              summary: The store of b is out of step.
              action: Check its disk and its routes to the other nodes. Its /readyz gives the cause.
      - alertname: PublicgoodReloadFailed
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, instance: c}
            exp_annotations:
              summary: c kept its old configuration, so revoked credentials may still work.
              action: Correct what its log names, and send SIGHUP again.

  - name: on Kubernetes, one of our pods is down, and so is a pod of another product in the same job
    interval: 1m
    input_series:
      - {series: 'up{job="kubernetes-pods",app_kubernetes_io_name="publicgood",instance="a"}', values: 1 0 0 0}
      - {series: 'up{job="kubernetes-pods",app_kubernetes_io_name="publicgood",instance="b"}', values: 1 1 1 1}
      - {series: 'up{job="kubernetes-pods",app_kubernetes_io_name="another",instance="z"}', values: 0 0 0 0}
    alert_rule_test:
      - alertname: PublicgoodProcessDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, job: kubernetes-pods, app_kubernetes_io_name: publicgood, instance: a}
            exp_annotations:
              summary: a does not answer.
              action: Read its log and start it again. Until then the next failure may stop the runs.

  - name: a game that was played to its end raises no alert
    interval: 1m
    input_series:
      - {series: 'publicgood_runs_total{instance="a",status="played"}', values: 0+1x9}
      - {series: 'publicgood_last_run_status{instance="a",status="played"}', values: 1+0x9}
      - {series: 'publicgood_last_run_timestamp_seconds{instance="a"}', values: 20+0x9}
    alert_rule_test:
      - {alertname: PublicgoodRunNotConverged, eval_time: 9m, exp_alerts: []}
