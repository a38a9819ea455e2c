# Two neighbours pay for a garden. Ada's utility comes from utility.py, so her
# entry has an endowment only. Each command runs in a terminal of its own:
#
#   embedded-bus
#   agentd examples/python/garden.yaml --only ada --exec "python3 examples/python/utility.py"
#   agentd examples/python/garden.yaml --only bo
#   planner run examples/python/garden.yaml
name: garden
max_level: 200
min_contribution: 0
agents:
  - name: ada
    endowment: 120
  - name: bo
    endowment: 100
    utility: log
    params: {a: 0.2, b: 0.8}
