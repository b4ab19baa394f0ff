# NCT01847274, protocol version 8, statistical methods: the cohort without a germline BRCA mutation.
# The other cohort has one test, and an alpha of its own.
name: NOVA
alpha: 0.025
sides: 1
families:
  PFS: {hypotheses: [HRDPositive, WholeCohort], procedure: fixed-sequence}
