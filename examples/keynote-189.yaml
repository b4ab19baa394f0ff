# KEYNOTE-189: progression and survival share alpha, then response; three looks, with look-back.
# From the protocol of NCT02578680. Information is the planned number of events.
name: KEYNOTE-189
alpha: 0.025
sides: 1
families:
  Primary:
    hypotheses: {PFS: Progression-free survival, OS: Overall survival}
    procedure: holm
    weights: [0.38, 0.62]  # Levels of 0.0095 and 0.0155.
    to: {Response: 1}
  Response:
    hypotheses: {ORR: Objective response rate}
looks: [IA1, IA2, Final]
look_back: true
interim:
  PFS: {information: {IA1: 370, IA2: 468}, spending: obrien-fleming}
  OS: {information: {IA1: 242, IA2: 332, Final: 416}, spending: obrien-fleming}
  ORR: {information: {IA1: 1}}
allocation: 2
enrolment: [{months: 12, subjects: 570}]
endpoints:  # The medians, the months of enrolment and the response rates are made up.
  Primary: {measure: hazard-ratio, assumed: 0.7, method: lachin-foulkes}
  PFS: {control_median: 6.5}
  OS: {control_median: 13}
  ORR: {measure: risk-difference, better: higher, control: 0.25, assumed: 0.15, size: 570}
