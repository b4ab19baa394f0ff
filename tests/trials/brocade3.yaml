# NCT02163694, analysis plan version 3.0, sections 10.1 and 10.6.
# Not given: the deaths at the interim, so `deaths` is made up; and the data on which the last three
# are tested, taken here to be those of the primary analysis, with look-back.
# Not written: 0.0001 that the plan assigns to a safety look, on top of the 0.025 for PFS.
name: BROCADE3
alpha: 0.025
sides: 1
parameters: {deaths: 200}
families:
  Sequence: {hypotheses: [PFS, OS, CBR, ORR, PFS2], procedure: fixed-sequence}
looks: [Primary, Final]
look_back: true
interim:
  Sequence: {information: {Primary: 1}}
  OS: {information: {Primary: deaths, Final: 357}, spending: obrien-fleming}
