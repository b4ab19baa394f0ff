alpha: 0.05
sides: 2
families:
  High:
    hypotheses: [H1, H2]
    procedure: fixed-sequence
    share: 0.5
    to: {Other: 0.25}
    recycle: {Low: 0.75}
  Low:
    hypotheses: [L1, L2]
    procedure: holm
    share: 0.5
    recycle: {High: 1}
  Other:
    hypotheses: [Q]
layout:
  positions:
    High: [0.0, 0.0]
    Low: [1.0, 0.0]
    Other: [0.5, 1.0]
