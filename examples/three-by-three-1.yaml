# Three families of three in a chain, with truncated Holm. Its graph is entangled.
# Strategy 1 of Qiu, Yu and Guo, who leave gamma open.
name: Three by three, Strategy 1
alpha: 0.05
parameters: {gamma: 0.5}
families:
  F1: {hypotheses: [H11, H12, H13], procedure: holm, gamma: gamma, to: {F2: 1}}
  F2: {hypotheses: [H21, H22, H23], procedure: holm, gamma: gamma, to: {F3: 1}}
  F3: {hypotheses: [H31, H32, H33], procedure: holm}
