description: IEEE 57 buses, 25 controls, with the shunts off in the base case
source: MATPOWER's case57, with the controls that the literature uses
confirmed_by: Its base loss is the literature's usual 28.462 MW, which is quoted from memory
our_choices:
  - the ranges of voltages and taps
network: case57
edits:
  - {bus: 18, set: {bs: 0}}
  - {bus: 25, set: {bs: 0}}
  - {bus: 53, set: {bs: 0}}
load_voltage: [0.94, 1.06]  # the case's own
controls:
  - {kind: voltage, at: all, range: [0.94, 1.06]}
  - {kind: tap, at: all, range: [0.9, 1.1]}
  - {kind: shunt, at: [18], range: [0, 10]}
  - {kind: shunt, at: [25], range: [0, 5.9]}
  - {kind: shunt, at: [53], range: [0, 6.3]}
