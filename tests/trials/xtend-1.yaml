# NCT04161495, analysis plan version 2, section 4.7. The primary endpoint is estimated, not tested.
name: XTEND-1
alpha: 0.05
families:
  Sequence:
    hypotheses: [BleedsNonInferior, BleedsSuperior, PhysicalHealth, Pain, JointHealth]
    procedure: fixed-sequence
