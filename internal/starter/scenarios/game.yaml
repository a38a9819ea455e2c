# Four members give to a common pot for ten periods, and each follows its own behaviour.
# `planner simulate` runs this file. With `--out DIR` it also draws the course of the game.

method: play
outcome: voluntary   # a move is a gift; the other games are vote and groves_ledyard
periods: 10

# plays is the member's move: a number, a list with a move for each period, or a formula.
# A formula may use own, others and level from the last period, and best, period and noise.
# starts is the move in period 1.
agents:
  - {name: follower, count: 2, endowment: 20, marginal_benefit: 0.4, starts: 14, plays: 0.9*others}
  - {name: learner, endowment: 20, marginal_benefit: 0.4, starts: 10, plays: own + 0.3*(best - own)}
  - {name: free rider, endowment: 20, marginal_benefit: 0.4, plays: 0}
