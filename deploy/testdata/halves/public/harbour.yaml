# What the planners know: the good, its cost and the roster.
# They read this file anew before each run.
name: harbour
max_level: 5000 # metres of sea wall
unit_cost: 2500
min_contribution: 0
barrier:
  timeout: 60s # long enough for a host to restart

agents:
  - {name: waterfront, count: 400}
  - {name: hillside, count: 800}
