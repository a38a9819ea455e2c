# Four farms build a dyke, and no built-in family fits any of them.
# In a formula x is the dyke's height, w the farm's money, t what it pays and y
# what it keeps.
#
#   planner simulate configs/formulas.yaml
name: formulas
max_level: 12
unit_cost: 20
min_contribution: 0

agents:
  - name: riverside # each metre cuts the chance of a flood by the same factor
    endowment: 150
    utility: log(y) - damage * exp(-x / 3)
    params: {damage: 2.5}
  - name: orchard # safe at 4 metres, and gains little beyond
    endowment: 110
    utility: min(0.6 * sqrt(x), 0.8 + 0.2 * sqrt(x)) + log(w - t)
  - name: dairy # money is worth more to it behind a dyke
    endowment: 90
    utility: ((1 + x) * y)^0.4 / 6
  - name: hilltop # likes a low dyke, but a high one spoils the view
    endowment: 120
    utility: k * (x - x^2 / 6) + log(y)
    params: {k: 0.05}
