# The owners of three flats vote on the offers for a new roof.
# `planner simulate` runs this file. With `--out DIR --statements` it also writes a bill for each owner.

good: roof repair
currency: EUR

# One of these is bought, or none.
options:
  - {name: patch, cost: 4000}
  - {name: slate, cost: 19000}

outcome: vote
# majority: 2/3   # if more than half of the votes are needed
# fund: 2000      # if the owners have a reserve

# benefit is the most that the member would pay for each option.
# cost_share is its part of the cost, in proportion to the others'.
agents:
  - {name: top flat, cost_share: 3, benefit: {patch: 2500, slate: 9000}}
  - {name: middle flat, cost_share: 2, benefit: {patch: 1500, slate: 7000}}
  - {name: shop, cost_share: 2, benefit: {patch: 1300, slate: 2000}}
  # The members can also come from a spreadsheet, which has a column for each option:
  # - {file: owners.csv, columns: {name: Flat, cost_share: Area}}
