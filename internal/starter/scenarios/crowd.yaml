# Ten thousand generated residents decide how much to spend on parks.
# `planner simulate` runs this file, and `planner sweep` runs it for many values of a key.

good: parks
outcome: welfare     # the members are as well off as they can be in total
min_contribution: 0  # nobody is paid
seed: 1              # fixes the generated figures

agents:
  - name: resident   # resident-1 to resident-10000
    count: 10000
    # Each resident draws its own budget and its own taste for the good.
    endowment: {lognormal: {median: 50000, sigma: 0.6}}
    # x is the level of the good, and y is the money that the resident keeps.
    utility: a*ln(x) + ln(y)
    params: {a: {uniform: [0.01, 0.03]}}
