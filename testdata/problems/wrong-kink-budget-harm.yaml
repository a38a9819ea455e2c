# At 10, C = 100, C' = 20, N = 10 and k = 200/30. Ada is held at her endowment, and Bo's price of 28.5 lies within his jump.
cost: x^2
agents:
- {name: ada, marginal_benefit: 10, endowment: 10}
- {name: bo, benefit: '100*min(x, 10)'}
- {name: cy, marginal_benefit: -x}
