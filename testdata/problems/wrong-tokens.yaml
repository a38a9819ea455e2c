# The standard laboratory game. The endowments hold the level at 80.
levels: whole
agents:
  - {name: player, count: 4, endowment: 20, marginal_benefit: 0.4}
