# NCT03548935, protocol version 2.0, Table 10-2.
name: STEP 1
alpha: 0.05
sides: 2
families:
  Sequence:
    hypotheses: [Weight, Loss5, Loss10, Loss15, Waist, SystolicBP, SF36, IWQoL]
    procedure: fixed-sequence
