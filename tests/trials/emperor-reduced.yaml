# NCT03057977, analysis plan, section 7.4.1. Both heart failure tests have one boundary there.
# The eGFR slope gets 0.001 at the end, or a tenth of the expected interim level of 0.002. The rest
# of alpha goes to a pooled analysis outside the trial.
name: EMPEROR-Reduced
alpha: 0.05
sides: 2
families:
  HeartFailure:
    hypotheses: [Primary, TotalAdmissions]
    procedure: fixed-sequence
    to: {Kidney: 0.0012/0.05}
  Kidney: {hypotheses: [eGFR]}
looks: [IA, Final]
interim:
  HeartFailure: {information: {IA: 0.6, Final: 1}, spending: hwang-shih-decani, parameter: -8}
  eGFR: {information: {IA: 0.6, Final: 1}, spending: split, parameter: [1/6, 5/6]}
