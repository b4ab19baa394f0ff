# Two doses and three endpoints; a dose goes on to an endpoint only if it won on those before.
name: Two doses, three endpoints
alpha: 0.025
sides: 1
mixture: modified
families:
  F1:
    label: Primary endpoint
    hypotheses: [H11, H12]
    procedure: hochberg
    gamma: 0.5
    to: {F2: 1}
  F2:
    label: First secondary endpoint
    hypotheses: [H21, H22]
    procedure: hochberg
    gamma: 0.9
    requires: {H21: [H11], H22: [H12]}
    to: {F3: 1}
  F3:
    label: Second secondary endpoint
    hypotheses: [H31, H32]
    procedure: hochberg
    requires: {H31: [H11, H21], H32: [H12, H22]}
