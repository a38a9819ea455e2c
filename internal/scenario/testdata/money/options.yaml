name: roof
options:
  - {name: patch, cost: 4000}
  - {name: new felt, cost: 11000}
agents:
  - name: ada
    benefit: {patch: 2500, new felt: 6000}
    claims:
      benefit: {patch: 0, new felt: 9000}
  - {name: bo, benefit: 0}
  - file: options.csv
    columns: {patch: Repair}
warning: the quotes are a year old
