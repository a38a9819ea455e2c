# 235 households share the cost of a school, by their real incomes.
#
# engel.csv has the yearly incomes, in francs, of Belgian working-class
# households. Ernst Engel published them in 1857; this is the form used by
# Koenker and Bassett (1982), and it is in the public domain. The school and the
# households' tastes are made up.
#
#   planner check configs/engel.yaml
#   planner simulate configs/engel.yaml --out results
name: engel
max_level: 1000
unit_cost: 250
min_contribution: 0

agents:
  - file: engel.csv # one household a row
    columns: {name: household, endowment: income}
    utility: log # the table has no tastes, so these go for all
    params: {a: 0.3, b: 0.7}
