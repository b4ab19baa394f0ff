# NCT04740905, analysis plan version 1, section 2. Alpha is what three safety reviews leave.
# The plan's two-sided 0.0497 for superiority is written as one-sided.
name: BALATON
alpha: 0.02485
sides: 1
families:
  Acuity: {hypotheses: [NonInferior, Superior], procedure: fixed-sequence}
