# The first ten units are free, and an eleventh is worth less than it costs.
cost: 5*max(0, x - 10)
agents:
- {name: ada, marginal_benefit: 3}
