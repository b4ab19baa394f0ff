# NCT02684006, protocol amendment 8, section 9.1 and Tables 9 and 10.
name: JAVELIN Renal 101
alpha: 0.025
sides: 1
families:
  PFS: {hypotheses: [PFSPositive, PFSAll], procedure: fixed-sequence, level: 0.004, to: {Last: 1}}
  OS: {hypotheses: [OSPositive], level: 0.021, to: {Last: 1}}
  Last: {hypotheses: [OSAll]}
looks: [IA1, IA2, IA3, Final]
interim:
  PFSPositive: {information: {IA1: 235, IA2: 336}, spending: obrien-fleming}
  PFSAll: {information: {IA1: 343, IA2: 490}, spending: obrien-fleming}
  OSPositive: {information: {IA1: 125, IA2: 195, IA3: 294, Final: 368}, spending: obrien-fleming}
  OSAll: {information: {IA1: 182, IA2: 283, IA3: 427, Final: 534}, spending: obrien-fleming}
