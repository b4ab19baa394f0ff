# The design of the simulation study: a truncated Holm pair, then a Holm pair.
# From Qiu, Yu and Guo.
name: Simulation design
alpha: 0.05
sides: 1
parameters: {gamma: 0.5}
families:
  F1: {hypotheses: [H11, H12], procedure: holm, gamma: gamma, to: {F2: 1}}
  F2: {hypotheses: [H21, H22], procedure: holm}
