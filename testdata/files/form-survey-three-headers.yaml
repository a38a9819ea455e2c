# Codes, questions and import ids above the answers.
options: [{name: patch, cost: 300}, {name: slate, cost: 900}]
outcome: lindahl
agents:
  - file: form-survey-three-headers.csv
    columns: {name: Q1, patch: Q2_1, slate: Q2_2}
