# Three people vote in their browsers on the offers for a new roof.
# `planner ask FILE --data data` starts the server. It prints the organiser's link,
# and writes a private link for each member to data/links.csv.

good: roof repair
currency: EUR

options:
  - {name: patch, cost: 4000}
  - {name: slate, cost: 19000}

# Under vote, people put the options in order. Under lindahl, they say what each is worth to them.
outcome: vote

# A member without a preference is a person, who will be asked.
agents:
  - {name: ada, cost_share: 3}
  - {name: bo, cost_share: 2}
  - {name: cy, cost_share: 2}
