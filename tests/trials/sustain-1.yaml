# NCT02493868, analysis plan, sections 1.4, 5.1.1 and 5.2.2. The size is re-estimated to between 59
# and 84 relapses. Its printed z values, 2.631 and 1.994, are for a look at a half, not at 30 of 59.
name: SUSTAIN-1
alpha: 0.05
sides: 2
families:
  Primary: {hypotheses: [Relapse]}
looks: [IA, Final]
interim:
  Relapse:
    information: {IA: 30, Final: 59}
    spending: wang-tsiatis
    parameter: 0.1
    combination: inverse-normal
endpoints:
  Relapse: {measure: hazard-ratio, assumed: 0.493}
