# Four voters choose which projects to fund from one budget.
# `planner simulate` runs this file, and `planner compare` counts it under every rule.

budget: 1000
currency: EUR

# Under equal_shares, each voter controls an equal part of the budget.
# The other rules are greedy, which funds by score, and lindahl, which may fund part of a project.
outcome: equal_shares

projects:
  - {name: playground, cost: 700}
  - {name: trees, cost: 300}
  - {name: bench, cost: 200}

# supports lists the projects that a voter is for. It may also give points, as in {trees: 3, bench: 1}.
agents:
  - {name: ada, supports: [playground, trees]}
  - {name: bo, supports: [playground, trees]}
  - {name: cy, supports: [playground]}
  - {name: di, supports: [bench]}
