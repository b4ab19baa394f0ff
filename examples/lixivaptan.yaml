# Lixivaptan: three kidney endpoints in sequence, two-sided, with twice as many on the drug.
# From the protocol of NCT04064346, which needs 1,314 subjects for 90% power on the first.
name: Lixivaptan phase 3
alpha: 0.01
sides: 2
families:
  Primary:
    hypotheses: {eGFR: Annualised change in eGFR}
    to: {Secondary: 1}
  Secondary:
    hypotheses: {Slope: On-treatment eGFR slope, TKV: Annualised change in total kidney volume}
    procedure: fixed-sequence
allocation: 2
endpoints:
  eGFR: {measure: mean-difference, better: higher, assumed: 1.4, sd: 6.2, size: 1314}
  Slope: {measure: mean-difference, better: higher}
  TKV: {measure: mean-difference, better: lower}
