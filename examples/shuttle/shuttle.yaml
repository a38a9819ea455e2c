name: shuttle
good: shuttle service
unit: trips a day
currency: EUR
unit_cost: 2000 # for one daily trip, for a year
outcome: lindahl # split the bill: nobody ends up worse off than without the shuttle
agents:
  - name: college
    demand: 50 - p/50 # the trips that it would buy at a price of p each
  - name: hospital
    benefit: 8000*sqrt(x) # what x trips are worth to it
  - name: factory
    marginal_benefit: 900 - 16*x # 900 for the first trip, and less for each further one
