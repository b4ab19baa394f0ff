# NCT02967692, amended protocol version 07, sections 10.7 and 10.8.
# Not given: the deaths at the two interim looks, so `deaths1` and `deaths2` are made up.
name: COMBI-i
alpha: 0.025
sides: 1
parameters: {deaths1: 100, deaths2: 200}
families:
  Sequence: {hypotheses: [PFS, OS], procedure: fixed-sequence}
looks: [IA1, IA2, Final]
interim:
  PFS: {information: {IA1: 260, IA2: 352}, spending: hwang-shih-decani, parameter: -9.7}
  OS: {information: {IA1: deaths1, IA2: deaths2, Final: 245}, spending: obrien-fleming}
