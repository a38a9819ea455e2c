# Rounds are short, so the demo scrapes often. Grafana's timeInterval repeats this interval.
global:
  scrape_interval: 1s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: publicgood-planner
    static_configs:
      - targets: [planner-1:9100, planner-2:9100]
  - job_name: publicgood-agents
    static_configs:
      - targets: [agents-1:9100, agents-2:9100, agents-3:9100, agents-4:9100]
  - job_name: publicgood-bus
    static_configs:
      - targets: [bus-1:9100, bus-2:9100, bus-3:9100]
