# NCT04278417, amended protocol version 02, section 12.4.2.4.
name: CONDOR
alpha: 0.025
sides: 1
families:
  Sequence: {hypotheses: [AcuityNonInferior, PDR, AcuitySuperior, DME], procedure: fixed-sequence}
