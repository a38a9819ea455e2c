# The town of town.yaml on a bad network. The planner waits for the slow and
# asks again for what was lost, so the run takes longer and ends the same.
#
#   planner simulate configs/slow-agents.yaml
#
# Set di's loss to 1 to see the others go on without her.
name: slow-agents
max_level: 400

barrier:
  join_timeout: 10s
  timeout: 5s # for one round, with its re-sends
  on_timeout: drop # or stop, to end the run and name who is missing
  quorum: 0.75

agents:
  - {name: ada, endowment: 120, utility: log, params: {a: 0.3, b: 0.7}}
  - {name: bo, endowment: 80, utility: log, params: {a: 0.2, b: 0.8}, delay: 50ms}
  - {name: cy, endowment: 45, utility: log, params: {a: 0.5, b: 0.5}, weight: 1.5, delay: 10ms, loss: 0.05}
  - {name: di, endowment: 200, utility: log, params: {a: 0.1, b: 0.9}, loss: 0.15}
