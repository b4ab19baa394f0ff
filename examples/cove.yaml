# COVE: vaccine efficacy above 30%, with three looks at 35%, 70% and all of 151 cases.
# From the protocol of NCT04470427, Amendment 3. `boundaries` gives its Table 13.
name: COVE
alpha: 0.025
sides: 1
families:
  Primary:
    hypotheses: {COVID: Vaccine efficacy against COVID-19}
looks: [IA1, IA2, Final]
interim:
  COVID: {information: {IA1: 35%, IA2: 70%, Final: 100%}, spending: obrien-fleming}
enrolment: [{months: 3, subjects: 30000}]  # The months and the incidence are made up.
endpoints:
  COVID: {measure: vaccine-efficacy, margin: 30%, assumed: 60%, size: 151, method: lachin-foulkes,
          control_incidence: 1.5%}
