# NCT04064346, protocol, sections 8.1, 8.2, 8.4 and 8.5. Its re-estimation of the size is blinded, so
# it needs no combination test. The difference is lixivaptan less placebo, so benefit is positive.
name: Lixivaptan in polycystic kidney disease
alpha: 0.01
sides: 2
families:
  Sequence: {hypotheses: [eGFR, Slope, KidneyVolume], procedure: fixed-sequence}
allocation: 2
endpoints:
  Sequence: {measure: mean-difference, better: higher}
  eGFR: {assumed: 1.4, sd: 6.2, size: 1314}
  KidneyVolume: {better: lower}
