# NCT04470427, protocol amendment 3, sections 9.3, 9.5 and 9.6. Table 13 is for these round fractions.
# The order of the secondary endpoints and the futility rule are left to the analysis plan. Severe
# disease stands for the secondary endpoints here, and its one look is made up.
name: COVE
alpha: 0.025
sides: 1
families:
  Primary: {hypotheses: [COVID], to: {Secondary: 1}}
  Secondary: {hypotheses: [Severe]}
looks: [IA1, IA2, Final]
interim:
  COVID:
    information: {IA1: 0.35 * 151, IA2: 0.7 * 151, Final: 151}
    spending: obrien-fleming
endpoints:
  COVID: {measure: vaccine-efficacy, margin: 0.3, assumed: 0.6, method: lachin-foulkes}
  Severe: {measure: vaccine-efficacy}
