# Five plain members.
options: [{name: patch, cost: 300}, {name: slate, cost: 900}]
outcome: lindahl
agents:
  - file: form-clean-repeats.csv
