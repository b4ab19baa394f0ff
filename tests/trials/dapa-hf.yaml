# NCT03036124, analysis plan edition 3.0, sections 4.1.3 and 5.
# The plan gives every endpoint the boundary of the primary, so each has its information fraction.
name: DAPA-HF
alpha: 0.025
sides: 1
families:
  Sequence:
    hypotheses: [Primary, DeathOrAdmission, TotalEvents, KCCQ, Renal, AnyDeath]
    procedure: fixed-sequence
looks: [IA, Final]
interim:
  Sequence:
    information: {IA: 0.75, Final: 1}
    spending: haybittle-peto
    parameter: 3.0902323  # A nominal p-value of 0.001.
