# Every field of format 1. Each later release must read this file as it is.
format: 1
name: golden
max_level: 400
unit_cost: 2.5
min_contribution: -10
outcome: welfare
method: subgradient
tolerance: 1e-6
max_rounds: 2_000
step: 0.0001
barrier:
  join_timeout: 90s
  timeout: 250ms
  on_timeout: reuse
  quorum: 0.75
  max_stale: 3
seed: 42
agents:
  - &ada
    name: ada
    weight: 2
    endowment: 120
    utility: log
    params: {a: 0.3, b: 0.7}
  - <<: *ada
    name: bo
    utility: k*sqrt(x) + log(w - t)
    params: {k: 0.1}
    delay: 20ms
    loss: 0.05
  - file: members.csv
    columns: {name: household, endowment: net income}
    encoding: windows-1250
    delimiter: semicolon
    decimal: comma
    header_row: 2
    utility: log
    params: {a: 0.2, b: 0.8}
  - file: members.xlsx
    sheet: "2025"
    utility: log
    params: {a: {uniform: [0.1, 0.3]}, b: 1}
  - name: resident
    count: 3
    weight: {uniform: [1, 2]}
    endowment: {lognormal: {median: 50000, sigma: 0.6}}
    utility: log
    params: {a: {uniform: [0.1, 0.3]}, b: 1}
