# LEAP-010: alpha circles among three endpoints, which have one, two and three looks.
# From protocol 010-05 of NCT05523323, section 9.8. Information is the planned number of events.
name: LEAP-010
alpha: 0.025
sides: 1
families:
  Response:
    hypotheses: {ORR: Objective response rate}
    level: 0.0025
    to: {Progression: 1}
  Progression:
    hypotheses: {PFS: Progression-free survival}
    level: 0.001
    to: {Survival: 0.999}
    recycle: {Response: 0.001}
  Survival:
    hypotheses: {OS: Overall survival}
    level: 0.0215
    recycle: {Progression: 0.999, Response: 0.001}
looks: [IA1, IA2, IA3, Final]
look_back: true
interim:
  ORR: {information: {IA1: 1}}
  PFS: {information: {IA1: 350, IA2: 432}, spending: obrien-fleming, spending_time: minimum}
  OS:
    information: {IA2: 258, IA3: 326, Final: 361}
    spending: obrien-fleming
    spending_time: minimum
