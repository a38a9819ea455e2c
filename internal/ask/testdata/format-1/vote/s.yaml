currency: EUR
outcome: vote
majority: 2/3
fund: 50
options: [{name: patch, cost: 100}, {name: slate, cost: 300}]
agents: [{name: ada, cost_share: 3}, {name: bo}, {name: cy}]
