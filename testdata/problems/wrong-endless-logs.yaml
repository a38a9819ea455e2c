# Ada's benefit is nine times Bo's between any two levels, so a split by benefit is 9 to 1.
unit_cost: 10
fixed_cost: 100
agents:
- {name: ada, benefit: 900*ln(x)}
- {name: bo, benefit: 100*ln(x)}
