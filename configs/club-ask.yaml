# A rowing club decides how many hours of coaching to buy. docs/ask.md is the guide.
good: coaching
unit: hours
currency: EUR
unit_cost: 40
levels: whole
max_level: 20
outcome: vote
agents:
  - name: ada
  - name: bo
  - name: cy
  - name: di
  - name: ed
