# A row stands for several flats, under a header that is a key of an entry.
options: [{name: roof, cost: 1000}]
outcome: vote
agents:
  - file: form-count-of-flats.csv
