# For docker-compose.watch.yml: up to four simulations at once, each with its own --metrics.
global:
  scrape_interval: 1s

scrape_configs:
  - job_name: publicgood-simulate
    static_configs:
      - targets: [127.0.0.1:9100, 127.0.0.1:9101, 127.0.0.1:9102, 127.0.0.1:9103]
