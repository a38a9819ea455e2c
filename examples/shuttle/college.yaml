name: shuttle
agents:
  - name: college
    endowment: 200000
    utility: log
    params: {a: 0.15, b: 0.85}
