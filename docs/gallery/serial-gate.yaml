# No graph holds alpha back as this gate does, so its hypothesis view is marked inexact.
name: Bonferroni behind a serial gate
alpha: 0.025
families:
  F1: {hypotheses: [H11, H12], procedure: bonferroni, gate: serial, to: {F2: 1}}
  F2: {hypotheses: [H21, H22], procedure: holm}
