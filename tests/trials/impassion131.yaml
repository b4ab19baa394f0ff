# NCT03125902, analysis plan version 4, section 2.3.2 and Table 2.
# Not given: the deaths among all patients at the interim, so `deaths` is made up; and the data on
# which response is tested, taken here to be those of the primary analysis, with look-back.
name: IMpassion131
alpha: 0.05
sides: 2
parameters: {deaths: 200}
families:
  PFS: {hypotheses: [PFSPositive, PFSAll], procedure: fixed-sequence, to: {OS: 1}}
  OS: {hypotheses: [OSPositive, OSAll], procedure: fixed-sequence, to: {ORR: 1}}
  ORR: {hypotheses: [ORRPositive, ORRAll], procedure: fixed-sequence}
looks: [Primary, Final]
look_back: true
interim:
  PFS: {information: {Primary: 1}}
  OSPositive: {information: {Primary: 0.67 * 122, Final: 122}, spending: obrien-fleming}
  OSAll: {information: {Primary: deaths, Final: 305}, spending: obrien-fleming}
  ORR: {information: {Primary: 1}}
