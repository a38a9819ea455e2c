name: shuttle
max_level: 60 # trips a day
unit_cost: 2000 # for one daily trip, for a year
min_contribution: 0
outcome: lindahl # split the bill: nobody ends up worse off than without the shuttle
agents:
  - name: college
  - name: hospital
  - name: works
