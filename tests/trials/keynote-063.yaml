# NCT03019588, protocol 063-03, Table 13 and Figure 3.
name: KEYNOTE-063
alpha: 0.025
sides: 1
families:
  Progression: {hypotheses: [PFS], level: 0.0035, to: {Survival: 1}}
  Survival: {hypotheses: [OS, ORR], procedure: fixed-sequence, level: 0.0215}
looks: [IA, Final]
interim:
  PFS: {information: {IA: 235}}
  OS: {information: {IA: 190, Final: 290}, spending: hwang-shih-decani, parameter: -4}
  ORR: {information: {IA: 270, Final: 360}, spending: exponential, parameter: 0.25}
