# Type II diabetes trial, Procedure 2: three endpoints in order, with truncated Hochberg.
# From Qiu, Yu and Guo; the trial is that of Dmitrienko et al. (2007).
name: Type II diabetes trial, Procedure 2
alpha: 0.05
parameters: {gamma: 0.6}
families:
  F1:
    label: HbA1c
    hypotheses: {H11: "HbA1c, high dose", H12: "HbA1c, medium dose", H13: "HbA1c, low dose"}
    procedure: hochberg
    gamma: gamma
    level: 0.04
    to: {F2: 4/5, F3: 1/5}
  F2:
    label: Fasting glucose
    hypotheses: {H21: "Glucose, high dose", H22: "Glucose, medium dose", H23: "Glucose, low dose"}
    procedure: hochberg
    gamma: gamma
    level: 0.005
    to: {F3: 1}
  F3:
    label: HDL cholesterol
    hypotheses: {H31: "HDL, high dose", H32: "HDL, medium dose", H33: "HDL, low dose"}
    procedure: hochberg
    level: 0.005
