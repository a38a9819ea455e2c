# Bo's answer is a cross.
unit_cost: 100
max_level: 3
levels: whole
outcome: lindahl
agents:
  - file: form-mark-x-unit.csv
