# The superchain procedure of the simulation study: once F2 is wholly rejected, F1 is retested.
# From Qiu, Yu and Guo.
name: Simulation design with retesting
alpha: 0.05
sides: 1
retest: true
parameters: {gamma: 0.5}
families:
  F1: {hypotheses: [H11, H12], procedure: holm, gamma: gamma, to: {F2: 1}}
  F2: {hypotheses: [H21, H22], procedure: holm}
