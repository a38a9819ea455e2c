# Villagers share a fireworks display. Each values it in its own way, drawn from the seed.
#
#   planner sweep configs/village.yaml --vary agents.villager.count=1,2,5,20,100 --vary outcome=voluntary,lindahl
name: village
good: fireworks
unit: rockets
currency: EUR
unit_cost: 5
max_level: 1000
agents:
  - name: villager
    count: 5
    marginal_benefit: a/(1 + x)
    params: {a: {uniform: [10, 30]}}
