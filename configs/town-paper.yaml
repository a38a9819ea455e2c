# The town's park by the paper's Algorithm 1: every agent gets a price of its
# own, and the prices move by r/(k+1) in round k until all ask for the same park.
# Here nobody may be paid, which changes the answer: compare town.yaml.
#
#   planner simulate configs/town-paper.yaml --trace trace.jsonl
name: town-paper
method: subgradient
step: 0.0001 # the paper's r; leave it out to have one derived
tolerance: 1e-6
max_level: 400
min_contribution: 0

agents:
  - {name: ada, endowment: 120, utility: log, params: {a: 0.3, b: 0.7}}
  - {name: bo, endowment: 80, utility: log, params: {a: 0.2, b: 0.8}}
  - {name: cy, endowment: 45, utility: log, params: {a: 0.5, b: 0.5}, weight: 1.5}
  - {name: di, endowment: 200, utility: log, params: {a: 0.1, b: 0.9}}
