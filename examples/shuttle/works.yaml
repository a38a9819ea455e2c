name: shuttle
agents:
  - name: works
    endowment: 90000
    utility: quadratic # 900 for the first trip, and less for each further one
    params: {a: 900, b: 8}
