# Truncated Holm on three hypotheses, which no single graph does.
name: Truncated Holm on three hypotheses
alpha: 0.05
families:
  F1: {hypotheses: [H11, H12, H13], procedure: holm, gamma: 1/2, to: {F2: 1}}
  F2: {hypotheses: [H21]}
