# Two shipowners decide how bright a lighthouse should be, and Ada understates what it is worth to her.
#
#   planner simulate configs/lighthouse.yaml
#   planner simulate configs/lighthouse.yaml --outcome clarke
name: lighthouse
outcome: lindahl
good: lighthouse
unit: lamps
currency: EUR
unit_cost: 100
agents:
  - name: ada
    marginal_benefit: 90 - x
    claims: {marginal_benefit: 80 - x}
  - name: bo
    marginal_benefit: 40 - x
