# A class plays ten periods of giving, beside three simulated members. docs/ask.md is the guide.
good: the common pot
currency: $
method: play
outcome: voluntary
periods: 10
agents:
  - {name: student, count: 30, plays: person, endowment: 20, marginal_benefit: 0.1}
  - {name: follower, count: 2, plays: 0.9*others, starts: 10, endowment: 20, marginal_benefit: 0.1}
  - {name: free rider, plays: 0, endowment: 20, marginal_benefit: 0.1}
