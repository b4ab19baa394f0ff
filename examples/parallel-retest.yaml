# Parallel gatekeeping with retesting: once F2 is wholly rejected, F1 is tested again by Holm.
# It decides as Figure 12 of Bretz et al. (2009) does.
name: Parallel gatekeeping with retesting
alpha: 0.05
retest: true
families:
  F1: {hypotheses: [H1, H2], procedure: bonferroni, to: {F2: 1}}
  F2: {hypotheses: [H3, H4], procedure: holm}
