# Three members give for twenty periods. Ada's moves come from learner.py. Each
# command runs in a terminal of its own:
#
#   embedded-bus
#   agentd examples/python/giving.yaml --only ada --exec "python3 examples/python/learner.py"
#   agentd examples/python/giving.yaml --only bo --only cy
#   planner run examples/python/giving.yaml
name: giving
method: play
outcome: voluntary
periods: 20
agents:
  - {name: ada, endowment: 20, marginal_benefit: 0.4}
  - {name: bo, endowment: 20, plays: 5}
  - {name: cy, endowment: 20, plays: 10}
