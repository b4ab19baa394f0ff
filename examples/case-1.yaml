# Case study 1: two primary hypotheses, either of which opens a Holm pair.
# From Qiu, Yu and Guo, after Bretz et al. (2009).
name: Case study 1
alpha: 0.05
families:
  F11: {hypotheses: [H1], share: 1/2, to: {F21: 1}}
  F12: {hypotheses: [H2], share: 1/2, to: {F21: 1}}
  F21: {hypotheses: [H3, H4], procedure: holm}
