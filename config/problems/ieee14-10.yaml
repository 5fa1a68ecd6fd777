description: IEEE 14 buses, 10 controls, with 18 Mvar at buses 9 and 14 in the base case
source: MATPOWER's case14, with the controls that the literature uses
confirmed_by: Its base loss is the literature's usual 13.49 MW, which is quoted from memory
our_choices:
  - the ranges of the controls
  - the load voltage limits
  - no reactive limit at the reference, where the case's 0 to 10 Mvar is a placeholder
network: case14
edits:  # the base case's shunts
  - {bus: 9, set: {bs: 18}}
  - {bus: 14, set: {bs: 18}}
  - {generator: 1, set: {qmin: -9999, qmax: 9999}}
load_voltage: [0.95, 1.1]
controls:
  - {kind: voltage, at: all, range: [0.95, 1.1]}
  - {kind: tap, at: [4-7, 4-9, 5-6], range: [0.9, 1.1]}
  - {kind: shunt, at: [9, 14], range: [0, 30]}
