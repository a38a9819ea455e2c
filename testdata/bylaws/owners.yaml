# Three of six owners gave no answer, and the other three hold 200.5 of the 300 votes.
outcome: vote
majority: 2/3
barrier: {timeout: 2m, join_timeout: 7d}
options: [{name: patch, cost: 3000}, {name: slate, cost: 15000}]
agents:
  - file: owners.csv
    blank_rows: absent
    columns: {name: Flat, votes: Area, cost_share: Area}
