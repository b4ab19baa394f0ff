# Type II diabetes trial, Procedure 1: two equally important secondary endpoints.
# From Qiu, Yu and Guo; the trial is that of Dmitrienko et al. (2007).
name: Type II diabetes trial, Procedure 1
alpha: 0.05
families:
  F1:
    label: HbA1c
    hypotheses: {H11: "HbA1c, high dose", H12: "HbA1c, medium dose", H13: "HbA1c, low dose"}
    procedure: fixed-sequence
    level: 0.04
    to: {F2: 1/2, F3: 1/2}
  F2:
    label: Fasting glucose
    hypotheses: {H21: "Glucose, high dose", H22: "Glucose, medium dose", H23: "Glucose, low dose"}
    procedure: fixed-sequence
    level: 0.005
  F3:
    label: HDL cholesterol
    hypotheses: {H31: "HDL, high dose", H32: "HDL, medium dose", H33: "HDL, low dose"}
    procedure: fixed-sequence
    level: 0.005
