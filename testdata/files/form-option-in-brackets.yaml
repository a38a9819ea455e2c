# A form's grid puts each option in brackets.
options: [{name: patch, cost: 300}, {name: slate, cost: 900}]
outcome: lindahl
agents:
  - file: form-option-in-brackets.csv
    columns: {name: Your name}
