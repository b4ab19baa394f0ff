# NCT03434379, analysis plan, sections 2.2.1 and 4.4.2.7, and Table 2.
# The plan does not speak of testing PFS again if survival succeeds later, so there is no look-back.
name: IMbrave150
alpha: 0.05
sides: 2
families:
  Survival: {hypotheses: [OS], level: 0.048, to: {Tumour: 1}}
  Tumour:
    hypotheses: [PFS, ORR, mORR]
    procedure: fixed-sequence
    level: 0.002
    recycle: {Survival: 1}
looks: [IA1, IA2, Final]
interim:
  OS: {information: {IA1: 172, IA2: 243, Final: 312}, spending: obrien-fleming}
  Tumour: {information: {IA1: 1}}
