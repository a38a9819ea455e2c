# Three quotes for a roof, and the most that each flat would pay for each.
# The cost shares, here by floor area, matter under the outcomes vote and clarke.
good: roof
currency: EUR
outcome: lindahl
options:
  - {name: patch, cost: 4000}
  - {name: new felt, cost: 11000}
  - {name: slate, cost: 19000}
agents:
  - {name: top flat, cost_share: 3, benefit: {patch: 2500, new felt: 6000, slate: 7000}}
  - {name: second floor, cost_share: 2, benefit: {patch: 1500, new felt: 2500, slate: 3000}}
  - {name: first floor, cost_share: 3, benefit: {patch: 600, new felt: 4200, slate: 8500}}
  - {name: shop, cost_share: 2, benefit: {patch: 900, new felt: 1800, slate: 2000}}
