# 1,200 households decide on a sea wall.
name: harbour
max_level: 5000 # metres
unit_cost: 2500
min_contribution: 0
seed: 1
barrier:
  timeout: 60s # long enough for a host to restart

agents:
  - name: waterfront
    count: 400
    endowment: {lognormal: {median: 60000, sigma: 0.5}}
    utility: log
    params: {a: {uniform: [0.05, 0.25]}, b: 1}
  - name: hillside
    count: 800
    endowment: {lognormal: {median: 45000, sigma: 0.6}}
    utility: log
    params: {a: {uniform: [0, 0.05]}, b: 1}
