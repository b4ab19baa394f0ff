# NCT04205812, protocol amendment 3, section 10.3 and Table 20.
# Not given: the looks or spending for PFS and ORR. Here they are tested once, at the end.
name: POD1UM-304
alpha: 0.025
sides: 1
families:
  Sequence: {hypotheses: [OS, PFS, ORR], procedure: fixed-sequence}
looks: [IA, Final]
interim:
  OS: {information: {IA: 205, Final: 341}, spending: obrien-fleming}
