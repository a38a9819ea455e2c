# The 24 owners of a block of flats choose a roof, each by a private link. docs/ask.md is the guide.
good: roof repair
currency: EUR
options:
  - {name: patch, cost: 14000}
  - {name: new tiles, cost: 58000}
  - {name: slate, cost: 86000}
outcome: vote
majority: 2/3
barrier: {quorum: 1/2}
fund: 20000
notice: |
  Please pay by 30 April, to the association's usual account.
  Give your flat's number as the reference.
agents:
  - file: association-ask.csv
    columns: {name: Flat, votes: Area, cost_share: Area}
