# Five selfish learners under the mechanism of Groves and Ledyard. The efficient
# level is 5, where their marginal benefits add up to the unit cost.
#
#   planner simulate configs/groves-ledyard.yaml --out results
name: groves-ledyard
method: play
outcome: groves_ledyard
periods: 25
unit_cost: 100
penalty: 50 # the price of moving differently from the others

agents: # each plays `best`, which is the default
  - {name: ada, marginal_benefit: 26 - 2*x}
  - {name: bo, marginal_benefit: 104 - 16*x}
  - {name: cy, marginal_benefit: 38 - 4*x}
  - {name: di, marginal_benefit: 82 - 12*x}
  - {name: ed, marginal_benefit: 60 - 8*x}
