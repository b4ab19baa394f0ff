# CV185316, protocol revision 4, sections 8.1 and 8.4.3. The hazard ratio is its ratio of event rates.
# Not written: its other factor, aspirin against placebo, has a sequence and an alpha of its own.
name: AUGUSTUS (apixaban)
alpha: 0.025
sides: 1
families:
  Apixaban:
    hypotheses: [BleedingNI, Bleeding, DeathOrAdmission, DeathOrIschaemia]
    procedure: fixed-sequence
endpoints:
  Apixaban: {measure: hazard-ratio}
  BleedingNI: {margin: 1.2, assumed: 8.1/9, size: 357}
  Bleeding: {same_as: BleedingNI, margin: 1}
