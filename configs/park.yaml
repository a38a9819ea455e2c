# Five neighbours choose which projects to fund from one budget.
budget: 1000
currency: EUR
projects:
  - {name: playground, cost: 600}
  - {name: trees, cost: 400}
  - {name: books, cost: 300, title: A shelf of books to swap}
  - {name: bench, cost: 100}
agents:
  - {name: ada, supports: [playground, trees]}
  - {name: bo, supports: [playground, trees]}
  - {name: cy, supports: [playground, trees]}
  - {name: di, supports: [playground, books]}
  - {name: ed, supports: [books, bench]}
