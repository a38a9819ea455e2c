# Three neighbours decide how many lamps to put up, and who pays what.
# `planner simulate` runs this file, and `planner compare` runs it under every rule.

# These words only label the result.
good: street lighting
unit: lamps
currency: EUR

# Each lamp costs 100. A cost that rises can be a formula, as in `marginal_cost: 60 + 2*x`.
unit_cost: 100
# levels: whole   # if only whole lamps can be bought
# max_level: 50   # if there is room for no more

# Under lindahl, each member pays by what the good is worth to it.
# The other rules are welfare, voluntary, vote and clarke.
outcome: lindahl

# marginal_benefit is what one more lamp is worth to the member when there are already x.
agents:
  - {name: bakery, marginal_benefit: 90 - x}
  - {name: school, marginal_benefit: 60 - 2*x}
  - {name: garage, marginal_benefit: 30 - x}
