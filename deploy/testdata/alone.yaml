# Fewer agents than shards. The level is 25.
max_level: 100
agents:
  - {name: ada, endowment: 100, utility: log, params: {a: 1, b: 3}}
