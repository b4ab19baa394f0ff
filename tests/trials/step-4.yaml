# NCT03548987, protocol version 2.0, Table 10-2, without the fifth test that amendment 3 drops.
name: STEP 4
alpha: 0.05
sides: 2
families:
  Sequence: {hypotheses: [Weight, Waist, SystolicBP, SF36], procedure: fixed-sequence}
