currency: EUR
unit: hours
unit_cost: 40
outcome: lindahl
agents: [{name: ada}, {name: bo}]
