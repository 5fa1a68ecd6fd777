description: IEEE 30 buses, 12 controls, on MATPOWER's lines with the case's own dispatch
source: MATPOWER's case_ieee30, with the controls that the literature uses
confirmed_by: Its base loss is the literature's usual 17.55 MW, which is quoted from memory
our_choices:
  - the ranges of the controls
  - the load voltage limits
  - no reactive limit at the reference, where the case's 0 to 10 Mvar is a placeholder
network: case_ieee30
edits:
  - {generator: 1, set: {qmin: -9999, qmax: 9999}}
load_voltage: [0.95, 1.1]
controls:
  - {kind: voltage, at: all, range: [0.95, 1.1]}
  - {kind: tap, at: [6-9, 6-10, 4-12, 28-27], range: [0.9, 1.1]}
  - {kind: shunt, at: [10, 24], range: [0, 20]}
