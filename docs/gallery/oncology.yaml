# A made-up trial with long names, co-primary endpoints and an edge that skips a layer.
name: Oncology trial
alpha: 0.025
sides: 1
families:
  Survival:
    hypotheses: ["PFS, PD-L1 ≥ 10%", "OS, PD-L1 ≥ 10%"]
    procedure: holm
    weights: [1/5, 4/5]
    to: {All comers: 3/4, Symptoms: 1/4}
  All comers:
    hypotheses: ["PFS, all comers", "OS, all comers"]
    procedure: fixed-sequence
    to: {Symptoms: 1}
  Symptoms:
    hypotheses: [Pain, Fatigue]
    procedure: all-or-none
