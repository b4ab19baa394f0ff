# NCT02407236, maintenance analysis plan, attachment 4: the procedure for the United States.
# Elsewhere each dose has the full alpha for its secondary endpoints, which is not a design.
name: UNIFI (United States)
alpha: 0.05
sides: 2
families:
  Sequence:
    hypotheses: [RemissionHigh, ResponseHigh, HealingHigh, SteroidFreeHigh, RemissionLow,
      ResponseLow, MaintainedHigh, HealingLow, SteroidFreeLow, MaintainedLow]
    procedure: fixed-sequence
