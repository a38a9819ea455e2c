# The laboratory's public goods game. Four members get 20 tokens in each period,
# and every token that is given is worth 0.4 to each of them. Nobody rides free:
# all start generously, and then give a little less than the others just did.
#
#   planner simulate configs/cooperators.yaml --out results
name: cooperators
method: play
outcome: voluntary
periods: 10
unit: tokens

agents:
  - name: member
    count: 4
    endowment: 20
    marginal_benefit: 0.4
    starts: {uniform: [10, 20]}
    plays: match*others
    params: {match: 0.8}
