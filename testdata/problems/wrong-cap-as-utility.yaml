# Bo values it twice as much as Ada, and his endowment covers his part. Typed as `marginal_benefit: 100` he pays 66.67.
unit_cost: 10
max_level: 10
agents:
- {name: ada, marginal_benefit: 50}
- {name: bo, utility: 100*x + y, endowment: 100}
