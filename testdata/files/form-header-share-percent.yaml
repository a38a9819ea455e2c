# The shares' header has a unit.
options: [{name: roof, cost: 1000}]
outcome: vote
agents:
  - file: form-header-share-percent.csv
