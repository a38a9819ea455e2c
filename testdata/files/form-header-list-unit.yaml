# The third unit's header has a currency.
unit_cost: 100
max_level: 3
levels: whole
outcome: lindahl
agents:
  - file: form-header-list-unit.csv
