# A city of a million decides how many kilometres of tram line to build.
# The residents are generated: one seed gives the same people every time.
# The welfare outcome sends the bill to the richest; Lindahl's, to those who ride.
#
#   planner simulate configs/city.yaml
#   planner simulate configs/city.yaml --outcome lindahl
name: city
max_level: 500
unit_cost: 20_000_000 # a kilometre
min_contribution: 0 # a tax, so nobody is paid
seed: 1

agents:
  - name: commuter # commuter-1 to commuter-400000
    count: 400_000
    endowment: {lognormal: {median: 42000, sigma: 0.5}}
    utility: log
    params: {a: {uniform: [0.03, 0.06]}, b: 1}
  - name: resident
    count: 600_000
    endowment: {lognormal: {median: 35000, sigma: 0.7}}
    utility: log
    params: {a: {uniform: [0.01, 0.03]}, b: 1}
