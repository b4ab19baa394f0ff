# Parallel gatekeeping: a Bonferroni pair, then a Holm pair.
# Figure 2 of Bretz et al. (2009).
name: Parallel gatekeeping
alpha: 0.05
families:
  F1: {hypotheses: [H1, H2], procedure: bonferroni, to: {F2: 1}}
  F2: {hypotheses: [H3, H4], procedure: holm}
