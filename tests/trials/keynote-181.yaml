# NCT02564263, supplemental analysis plan, amendment 7, Table 8 and Figure 1.
# Not given: the events for PFS, so `part`, its information fraction at the interim, is made up.
# The plan speaks of looking back only for ORR; here every hypothesis may.
name: KEYNOTE-181
alpha: 0.025
sides: 1
parameters: {part: 0.9}
families:
  Squamous: {hypotheses: [OSSquamous], level: 0.008, to: {All: 1}}
  Positive: {hypotheses: [OSPositive], level: 0.009, to: {All: 1}}
  All: {hypotheses: [OSAll], level: 0.008, to: {Secondary: 1}}
  Secondary:
    hypotheses: [PFS, ORR]
    procedure: bonferroni
    recycle: {Squamous: 1/2, Positive: 1/2}
looks: [IA, Final]
look_back: true
interim:  # Spending goes by calendar time.
  OSSquamous: {information: {IA: 251, Final: 310}, spending: OBF, spending_time: {IA: 0.76}}
  OSPositive: {information: {IA: 172, Final: 213}, spending: OBF, spending_time: {IA: 0.76}}
  OSAll: {information: {IA: 385, Final: 473}, spending: OBF, spending_time: {IA: 0.76}}
  PFS: {information: {IA: part, Final: 1}, spending: OBF, spending_time: {IA: 0.76}}
  ORR: {information: {IA: 1}}
