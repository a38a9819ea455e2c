name: shuttle
agents:
  - name: hospital
    endowment: 500000
    utility: 8000*sqrt(x) - t # worth 8,000·√trips in money
