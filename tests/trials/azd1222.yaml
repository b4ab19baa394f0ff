# NCT04516746, protocol amendment 6, sections 9.2 and 9.4.4. It names Lan–DeMets spending, and tests
# at 0.0031 and 0.049. Those spend 0.05002, so here the last look takes the rest, 0.04898.
# The secondary endpoints have the primary's levels, so they have its information here.
# Not written: success also needs an estimated efficacy of at least 50%.
name: AZD1222
alpha: 0.05
sides: 2
families:
  Efficacy:
    hypotheses: [Primary, AnySerostatus, Severe, EmergencyVisits, Nucleocapsid]
    procedure: fixed-sequence
looks: [IA, Final]
interim:
  Efficacy: {information: {IA: 75, Final: 150}, nominal: {IA: 0.0031}}
allocation: 2
endpoints:
  Efficacy: {measure: vaccine-efficacy}
  Primary: {margin: 0.3, assumed: 0.6, method: lachin-foulkes}
