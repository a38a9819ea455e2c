# What only the agents know: their incomes, and how much they care for the wall.
# One seed gives the same households in every shard.
name: harbour
seed: 1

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
