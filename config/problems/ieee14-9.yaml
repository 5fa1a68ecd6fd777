description: IEEE 14 buses, 9 controls
source: MATPOWER's case14, with the controls that the literature uses
confirmed_by: Its base loss is the literature's usual 13.393 MW
our_choices:
  - the ranges of the controls
  - the load voltage limits
  - no reactive limit at the reference, where the case's 0 to 10 Mvar is a placeholder
network: case14
edits:
  - {generator: 1, set: {qmin: -9999, qmax: 9999}}
load_voltage: [0.95, 1.1]
controls:
  - {kind: voltage, at: all, range: [0.95, 1.1]}
  - {kind: tap, at: [4-7, 4-9, 5-6], range: [0.9, 1.1]}
  - {kind: shunt, at: [9], range: [0, 20]}
