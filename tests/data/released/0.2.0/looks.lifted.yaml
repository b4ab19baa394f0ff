name: Looks
alpha: 0.025
sides: 1
families:
  Primary:
    hypotheses: {PFS: Progression, OS: Survival}
    procedure: holm
    weights: [0.4, 0.6]
    share: 1
    to: {Next: 1}
  Next:
    hypotheses: [ORR]
layout:
  order: [OS, PFS]
looks: [IA1, IA2, Final]
look_back: true
interim:
  PFS:
    information: {IA1: 370, IA2: 468}
    spending: obrien-fleming
    spending_time: minimum
  OS:
    information: {IA1: 242, IA2: 332, Final: 416}
    spending: pocock
    spending_time: {IA1: 0.5, IA2: 0.8, Final: 1}
  ORR:
    information: {IA1: 1}
