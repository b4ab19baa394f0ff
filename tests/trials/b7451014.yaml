# NCT03627767, analysis plan, section 5.1. The endpoints are flare and loss of IGA response.
name: B7451014
alpha: 0.05
sides: 2
families:
  Placebo: {hypotheses: [Flare200, IGA200, Flare100, IGA100], procedure: fixed-sequence, to: {Doses: 1}}
  Doses: {hypotheses: [Flare200v100, IGA200v100], procedure: fixed-sequence}
