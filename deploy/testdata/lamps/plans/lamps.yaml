# The worths add up to 735,050, so the level is 100. There are enough for each part to need a table.
name: St Anne's lamps
unit_cost: 36752.5
outcome: lindahl
barrier: {timeout: 60s}
agents:
  - file: ../figures/members.csv
    benefit: worth*sqrt(x)
