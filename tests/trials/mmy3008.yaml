# NCT02252172, protocol amendment 9, sections 11.2, 11.3 and 11.10.
# The order of the secondary endpoints, and their looks, are left to the analysis plan. Here they
# are in the order listed, and wait for the final analysis.
name: MMY3008
alpha: 0.05
sides: 2
families:
  Sequence: {hypotheses: [PFS, TTP, CR, MRD, PFS2, OS], procedure: fixed-sequence}
looks: [IA, Final]
interim:
  PFS: {information: {IA: 234, Final: 390}, spending: obrien-fleming, futility: {IA: 1}}
enrolment: [{months: 21, subjects: 730}]
endpoints:
  PFS: {measure: hazard-ratio, assumed: 0.75, control_median: 24, dropout: 0.05}
  TTP: {measure: hazard-ratio}
  CR: {measure: ratio, better: higher}
  MRD: {measure: ratio, better: higher}
  PFS2: {measure: hazard-ratio}
  OS: {measure: hazard-ratio}
