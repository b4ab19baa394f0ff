# SURPASS-4: two doses feed a third; what is left at the end returns to the unfinished dose.
# From the analysis plan of NCT03730662, section 5.12.3. H15.2 is the second test at 15 mg. The
# tests are 1, HbA1c non-inferior; 2, weight; 3, HbA1c superior; 4, HbA1c below 7%.
name: SURPASS-4
alpha: 0.05
sides: 2
families:
  15 mg: {hypotheses: [H15.1, H15.2, H15.3], procedure: fixed-sequence, level: 0.025, to: {5 mg: 1}}
  10 mg: {hypotheses: [H10.1, H10.2, H10.3], procedure: fixed-sequence, level: 0.025, to: {5 mg: 1}}
  5 mg: {hypotheses: [H5.1, H5.2, H5.3], procedure: fixed-sequence, to: {Target: 1}}
  Target:
    hypotheses: [H10.4, H15.4, H5.4]
    procedure: fixed-sequence
    recycle: {15 mg: 1/2, 10 mg: 1/2}
