# Case study 3: a weighted Holm pair behind a Holm pair, with the weight r1 left symbolic.
# From Qiu, Yu and Guo, after Bretz et al. (2009).
name: Case study 3
alpha: 0.05
parameters: {r1: null}
families:
  F1: {hypotheses: [H1, H2], procedure: holm, to: {F2: 1}}
  F2: {hypotheses: [H3, H4], procedure: holm, weights: [r1, 1 - r1]}
