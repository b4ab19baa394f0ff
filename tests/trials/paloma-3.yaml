# A5481023, protocol amendment 3, section 9.7. Its size may change by Cui, Hung and Wang's method.
# The levels for survival are left to the analysis plan. Here it waits for the final analysis.
name: PALOMA-3
alpha: 0.025
sides: 1
families:
  Sequence: {hypotheses: [PFS, OS], procedure: fixed-sequence}
looks: [IA, Final]
interim:
  PFS:
    information: {IA: 143, Final: 238}
    nominal: {IA: 0.00135}
    combination: inverse-normal
allocation: 2
endpoints:
  Sequence: {measure: hazard-ratio}
  PFS: {assumed: 0.64}
