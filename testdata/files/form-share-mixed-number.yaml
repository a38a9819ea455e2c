# Shares as a schedule of owners prints them.
options: [{name: roof, cost: 1200}]
outcome: vote
agents:
  - file: form-share-mixed-number.csv
