# DEPICT-2: two doses on seven endpoints in series, each by the step-up Dunnett test.
# From sections 1.1 and 4.1.1 of the statistical analysis plan of NCT02460978 (edition 2.0).
# The doses are dapagliflozin 5 mg and 10 mg, each against placebo.
# The p-values in depict-2-pvalues.csv are made up; they are not the trial's results.
name: DEPICT-2
alpha: 0.05
sides: 2
families:
  HbA1c:
    hypotheses: [HbA1c_5, HbA1c_10]
    procedure: dunnett-step-up
    correlation: 0.5
    share: 1
    to: {Insulin: 1}
  Insulin:
    label: Total daily insulin dose
    hypotheses: [Insulin_5, Insulin_10]
    procedure: dunnett-step-up
    correlation: 0.5
    to: {Weight: 1}
  Weight:
    label: Body weight
    hypotheses: [Weight_5, Weight_10]
    procedure: dunnett-step-up
    correlation: 0.5
    to: {Glucose: 1}
  Glucose:
    label: Mean 24-hour glucose
    hypotheses: [Glucose_5, Glucose_10]
    procedure: dunnett-step-up
    correlation: 0.5
    to: {MAGE: 1}
  MAGE:
    label: Mean amplitude of glucose excursions
    hypotheses: [MAGE_5, MAGE_10]
    procedure: dunnett-step-up
    correlation: 0.5
    to: {InRange: 1}
  InRange:
    label: Glucose readings in the target range
    hypotheses: [InRange_5, InRange_10]
    procedure: dunnett-step-up
    correlation: 0.5
    to: {Response: 1}
  Response:
    label: "HbA1c lowered by 0.5% or more, without severe hypoglycaemia"
    hypotheses: [Response_5, Response_10]
    procedure: dunnett-step-up
    correlation: 0.5
