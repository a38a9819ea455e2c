# A textbook's letters: x is money and G is the good.
unit_cost: 3
letters: {level: G, money: x}
agents:
  - {name: m, count: 2, endowment: 100, utility: x + 10*ln(G)}
