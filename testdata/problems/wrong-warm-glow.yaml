# Members who enjoy giving.
agents:
  - {name: ada, endowment: 50, utility: ln(y) + ln(x) + ln(t)}
  - {name: bo, endowment: 40, utility: ln(y) + ln(x) + ln(t)}
