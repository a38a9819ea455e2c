# Three flatmates choose the speed of their internet line, and split the bill.
# In the Lindahl outcome each pays what the last megabit is worth to it, for
# every megabit. No money changes hands otherwise, and nobody ends up worse off
# than with no line.
#
#   planner simulate configs/split-the-bill.yaml
#   planner simulate configs/split-the-bill.yaml --outcome welfare   # which has one of them paid
name: split-the-bill
outcome: lindahl
max_level: 1000 # megabits a second
unit_cost: 0.2 # a month

agents:
  - {name: gamer, endowment: 600, utility: log, params: {a: 0.06, b: 0.94}}
  - {name: remote worker, endowment: 1100, utility: log, params: {a: 0.04, b: 0.96}}
  - {name: reader, endowment: 800, utility: log, params: {a: 0.01, b: 0.99}}
