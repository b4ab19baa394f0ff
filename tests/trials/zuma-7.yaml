# NCT03391466, analysis plan of 15 June 2020, section 3.4. The earlier look is for futility alone.
# The plan prints 0.1% for survival at the first look, where its function spends 0.05%.
name: ZUMA-7
alpha: 0.025
sides: 1
families:
  Sequence: {hypotheses: [EFS, ORR, OS], procedure: fixed-sequence}
looks: [Primary, IA2, Final]
interim:
  Sequence: {information: {Primary: 1}}
  OS: {information: {Primary: 110, IA2: 160, Final: 210}, spending: power, parameter: 6}
