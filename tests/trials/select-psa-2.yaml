# NCT03104374, analysis plan version 3.0, section 9.2.5.
name: SELECT-PsA 2
alpha: 0.05
sides: 2
families:
  Low:
    hypotheses: [ACR20 low, HAQ-DI low, sIGA low, PASI75 low]
    procedure: fixed-sequence
    level: 0.025
    to: {LowLater: 1/2}
    recycle: {High: 1/2}
  High:
    hypotheses: [ACR20 high, HAQ-DI high, sIGA high, PASI75 high]
    procedure: fixed-sequence
    level: 0.025
    to: {HighLater: 1/2}
    recycle: {Low: 1/2}
  LowLater:
    hypotheses: [SF-36 low, FACIT low, MDA low, SAPS low]
    procedure: fixed-sequence
    recycle: {High: 1}
  HighLater:
    hypotheses: [SF-36 high, FACIT high, MDA high, SAPS high]
    procedure: fixed-sequence
    recycle: {Low: 1}
