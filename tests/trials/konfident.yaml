# NCT05259917, protocol version 4.1, section 17.4.1.
name: KONFIDENT
alpha: 0.05
sides: 2
families:
  Low:
    hypotheses: [Relief300, Severity300, Resolution300]
    procedure: fixed-sequence
    level: 0.025
    recycle: {High: 1}
  High:
    hypotheses: [Relief600, Severity600, Resolution600]
    procedure: fixed-sequence
    level: 0.025
    recycle: {Low: 1}
