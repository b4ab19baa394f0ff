# NCT02706951, analysis plan version 3.0, Figure 3 (for the FDA).
name: SELECT-MONOTHERAPY
alpha: 0.05
sides: 2
families:
  Low:
    hypotheses: [ACR20 low, DAS28 low, HAQ-DI low, SF-36 low, LDA low, Remission low]
    procedure: fixed-sequence
    level: 0.025
    to: {LowLast: 1/2}
    recycle: {High: 1/2}
  High:
    hypotheses: [ACR20 high, DAS28 high, HAQ-DI high, SF-36 high, LDA high, Remission high]
    procedure: fixed-sequence
    level: 0.025
    to: {HighLast: 1/2}
    recycle: {Low: 1/2}
  LowLast: {hypotheses: [Stiffness low], recycle: {High: 1}}
  HighLast: {hypotheses: [Stiffness high], recycle: {Low: 1}}
