method: play
outcome: voluntary
periods: 3
agents:
  - {name: student, plays: person, endowment: 20, marginal_benefit: 0.5}
  - {name: robot, plays: 0.9*others, starts: 2, endowment: 20, marginal_benefit: 0.5}
