# SELECT-PsA 2 (NCT03104374), as a graph: two sequences of eight, which pass alpha to each other.
name: SELECT-PsA 2
alpha: 0.05
sides: 2
hypotheses: [ACR20 low, HAQ-DI low, sIGA low, PASI75 low, SF-36 low, FACIT low, MDA low, SAPS low,
  ACR20 high, HAQ-DI high, sIGA high, PASI75 high, SF-36 high, FACIT high, MDA high, SAPS high]
levels: {ACR20 low: 0.025, ACR20 high: 0.025}
transitions:
  ACR20 low: {HAQ-DI low: 1}
  HAQ-DI low: {sIGA low: 1}
  sIGA low: {PASI75 low: 1}
  PASI75 low: {SF-36 low: 1/2, ACR20 high: 1/2}
  SF-36 low: {FACIT low: 1}
  FACIT low: {MDA low: 1}
  MDA low: {SAPS low: 1}
  SAPS low: {ACR20 high: 1}
  ACR20 high: {HAQ-DI high: 1}
  HAQ-DI high: {sIGA high: 1}
  sIGA high: {PASI75 high: 1}
  PASI75 high: {SF-36 high: 1/2, ACR20 low: 1/2}
  SF-36 high: {FACIT high: 1}
  FACIT high: {MDA high: 1}
  MDA high: {SAPS high: 1}
  SAPS high: {ACR20 low: 1}
