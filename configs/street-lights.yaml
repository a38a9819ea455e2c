good: street lighting
unit: lamps
currency: EUR
unit_cost: 100
outcome: lindahl # each pays by what the lamps are worth to it
agents:
  - {name: bakery, marginal_benefit: 90 - Q}
  - {name: school, marginal_benefit: 60 - 2*Q}
  - {name: garage, marginal_benefit: 30 - Q}
