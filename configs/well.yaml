# A fixed cost: the rig must come, however deep it then drills.
# An endowment is the most that a member can pay.
good: well
unit: metres
currency: EUR
fixed_cost: 3000
unit_cost: 30
outcome: lindahl
agents:
  - {name: farm, benefit: 300*sqrt(x), endowment: 5000}
  - {name: orchard, benefit: 180*sqrt(x)}
  - {name: cottage, marginal_benefit: 'max(0, 40 - 0.5*x)'}
