# NCT02107703, protocol I3Y-MC-JPBL, section 12.2. Its boundaries are for these round fractions.
name: MONARCH 2
alpha: 0.025
sides: 1
families:
  Sequence: {hypotheses: [PFS, OS], procedure: fixed-sequence}
looks: [IA1, IA2, IA3, Final]
interim:
  PFS: {information: {IA1: 0.7 * 385, IA2: 385}, spending: obrien-fleming}
  OS:
    information: {IA1: 0.25 * 385, IA2: 0.5 * 385, IA3: 0.75 * 385, Final: 385}
    spending: obrien-fleming
