# NCT02677896, protocol version 5.1, and Figure 1 of the analysis plan for survival.
# The protocol expects a level of 0.006 at 170 deaths, where its function gives 0.003 at most.
name: ARCHES
alpha: 0.05
sides: 2
families:
  Primary: {hypotheses: [rPFS], to: {Secondary: 0.01/0.05, Survival: 0.04/0.05}}
  Secondary:
    hypotheses: [PSAProgression, NewTherapy, PSAUndetectable, ORR, Urinary]
    procedure: fixed-sequence
    to: {Survival: 1}
  Survival: {hypotheses: [OS]}
looks: [IA, Final]
interim:
  Primary: {information: {IA: 1}}
  Secondary: {information: {IA: 1}}
  OS: {information: {IA: 170, Final: 342}, spending: obrien-fleming}
