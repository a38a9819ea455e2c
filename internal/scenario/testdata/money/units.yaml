# Every field of a problem in money, with options.yaml. Each later release must read both as they are.
name: lamps
good: street lights
unit: lamps
currency: EUR
marginal_cost: 2 + x
fixed_cost: 30
levels: whole
seed: 7
agents:
  - {name: ada, benefit: a*sqrt(x), params: {a: 30}, endowment: 100, cost_share: 2}
  - {name: bo, benefit: [9, 15, 18], cost_share: 0}
  - {name: cy, marginal_benefit: [7, 6.5], claims: {marginal_benefit: 3}}
  - name: di
    demand: a - b*p
    params: {a: 40, b: 5}
    claims: {params: {a: 20}}
  - name: resident
    count: 6
    shard: 2/3
    cost_share: {uniform: [1, 2]}
    marginal_benefit: {uniform: [1, 5]}
  - file: cells.csv
    last_row: 5
  - file: columns.csv
    all_rows: true
    columns: {marginal_benefit: [First, Second], claims.demand: Said}
