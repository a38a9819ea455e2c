# Lists typed with commas.
unit_cost: 100
max_level: 3
levels: whole
outcome: lindahl
agents:
  - file: form-list-commas.csv
