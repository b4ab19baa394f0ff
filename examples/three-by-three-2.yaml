# Three families of three, each with some alpha, and an edge that skips a layer.
# Strategy 2 of Qiu, Yu and Guo, who leave gamma open.
name: Three by three, Strategy 2
alpha: 0.05
parameters: {gamma: 0.5}
families:
  F1:
    hypotheses: [H11, H12, H13]
    procedure: holm
    gamma: gamma
    share: 4/5
    to: {F2: 4/5, F3: 1/5}
  F2:
    hypotheses: [H21, H22, H23]
    procedure: holm
    gamma: gamma
    share: 1/10
    to: {F3: 1}
  F3:
    hypotheses: [H31, H32, H33]
    procedure: holm
    share: 1/10
