# NCT02576509, analysis plan version 8, section 7.5.4.2. The interim is at 80% of 520 deaths.
# The information for ORR only names its looks: a split does not use it.
name: CheckMate 459
alpha: 0.05
sides: 2
families:
  Sequence: {hypotheses: [OS, ORR, PFS], procedure: fixed-sequence}
looks: [IA, Final]
interim:
  OS: {information: {IA: 416, Final: 520}, spending: obrien-fleming}
  ORR: {information: {IA: 1, Final: 2}, spending: split, parameter: [1/2, 1/2]}
  PFS: {information: {IA: 704, Final: 722}, spending: pocock}
