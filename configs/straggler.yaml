# The town of town-paper.yaml, in which di is slow to answer. A round waits for
# her here. The tutorial makes her slower than the timeout.
#
#   planner simulate configs/straggler.yaml
name: straggler
method: subgradient
tolerance: 0.01
max_level: 400
min_contribution: 0

barrier:
  timeout: 1s
  max_stale: 3 # under reuse, how many rounds in a row an old answer may stand in

agents:
  - {name: ada, endowment: 120, utility: log, params: {a: 0.3, b: 0.7}}
  - {name: bo, endowment: 80, utility: log, params: {a: 0.2, b: 0.8}}
  - {name: cy, endowment: 45, utility: log, params: {a: 0.5, b: 0.5}, weight: 1.5}
  - {name: di, endowment: 200, utility: log, params: {a: 0.1, b: 0.9}, delay: 50ms}
