# The four scenarios of the simulation study, for simulate --scenarios.
# From Qiu, Yu and Guo: independent z statistics, with mean 2.2 where the null is false.
correlation: 0
scenarios:
  Scenario 1: {}
  Scenario 2:
    effects: {H11: 2.2}
  Scenario 3:
    effects: {H11: 2.2, H21: 2.2}
  Scenario 4:
    effects: {H11: 2.2, H12: 2.2, H21: 2.2}
