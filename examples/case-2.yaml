# Case study 2: one hypothesis behind a Holm pair. Its graph needs an epsilon edge.
# From Qiu, Yu and Guo, after Bretz et al. (2009).
name: Case study 2
alpha: 0.05
families:
  F1: {hypotheses: [H1, H2], procedure: holm, to: {F2: 1}}
  F2: {hypotheses: [H3]}
