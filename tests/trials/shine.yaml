# NCT01776840, analysis plan of 22 December 2021, Table 2 and section 5.1. Its two-sided 0.05 for
# the secondary endpoints is written as one-sided.
# Not written: those endpoints at the full level at whichever look PFS succeeds, which does not hold
# the error rate. Here they are tested at the last look.
name: SHINE
alpha: 0.025
sides: 1
families:
  Primary: {hypotheses: [PFS], to: {Secondary: 1}}
  Secondary: {hypotheses: [CR, TTNT, OS, ORR, MRD, TTW], procedure: fixed-sequence}
looks: [IA1, IA2, Final]
interim:
  PFS: {information: {IA1: 134, IA2: 180, Final: 265}, spending: obrien-fleming}
