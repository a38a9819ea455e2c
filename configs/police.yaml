# Demand curves: the hours that each district would buy at the price P an hour.
# Each further hour costs more than the one before.
good: patrols
unit: hours
currency: EUR
marginal_cost: 4 + 0.25*Q
outcome: lindahl
agents:
  - {name: north, demand: 40 - 5*P}
  - {name: centre, demand: 80 - 12*P}
  - {name: harbour, demand: 100 - 10*P}
