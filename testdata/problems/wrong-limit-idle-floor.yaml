# Without the floor the level is 0 too, and nobody is paid.
unit_cost: 10
min_contribution: 0
agents:
- {name: ada, marginal_benefit: 5 - x}
- {name: bo, marginal_benefit: -1}
