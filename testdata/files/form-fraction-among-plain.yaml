# One share is written out as a fraction, and the others as thousandths.
options: [{name: roof, cost: 1000}]
outcome: vote
agents:
  - file: form-fraction-among-plain.csv
