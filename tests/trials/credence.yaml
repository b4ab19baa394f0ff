# NCT02065791, analysis plan amendment 2, sections 5.1.1 and 5.5.
# Not written: after an early stop the plan also tests the secondary endpoints at 0.038. That level
# at either look is more than 0.05 can be spread to give. Here they wait for the final analysis.
name: CREDENCE
alpha: 0.05
sides: 2
families:
  Renal: {hypotheses: [Primary], to: {Secondary: 0.038/0.05}}
  Secondary:
    hypotheses: [DeathOrHeartFailure, MACE, HeartFailure, RenalComposite, CVDeath, AnyDeath,
      CVComposite]
    procedure: fixed-sequence
looks: [IA, Final]
interim:
  Primary: {information: {IA: 405, Final: 844}, spending: power, parameter: 2.19}
