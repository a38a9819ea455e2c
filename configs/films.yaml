# Whole units: what the first film of the evening is worth to each, then the second, and so on.
good: film night
unit: films
currency: USD
unit_cost: 8
levels: whole
outcome: lindahl
agents:
  - {name: ada, marginal_benefit: [7, 6, 5, 4, 3]}
  - {name: bo, marginal_benefit: [5, 4, 3, 2, 1]}
  - {name: cy, marginal_benefit: [3, 2, 1]}
  - {name: di, marginal_benefit: [2, 1]}
