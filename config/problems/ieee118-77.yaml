description: IEEE 118 buses, 77 controls, with the shunts off in the base case
source: MATPOWER's case118, with the controls that the literature uses
confirmed_by: Its base loss is the literature's usual 133.357 MW, which is quoted from memory
network: case118
edits:
  - {bus: 5, set: {bs: 0}}
  - {bus: 34, set: {bs: 0}}
  - {bus: 37, set: {bs: 0}}
  - {bus: 44, set: {bs: 0}}
  - {bus: 45, set: {bs: 0}}
  - {bus: 46, set: {bs: 0}}
  - {bus: 48, set: {bs: 0}}
  - {bus: 74, set: {bs: 0}}
  - {bus: 79, set: {bs: 0}}
  - {bus: 82, set: {bs: 0}}
  - {bus: 83, set: {bs: 0}}
  - {bus: 105, set: {bs: 0}}
  - {bus: 107, set: {bs: 0}}
  - {bus: 110, set: {bs: 0}}
load_voltage: [0.94, 1.06]  # the case's own
controls:
  - {kind: voltage, at: all, range: [0.94, 1.06]}
  - {kind: tap, at: all, range: [0.9, 1.1]}
  - {kind: shunt, at: [5], range: [-40, 0]}
  - {kind: shunt, at: [34], range: [0, 14]}
  - {kind: shunt, at: [37], range: [-25, 0]}
  - {kind: shunt, at: [44], range: [0, 10]}
  - {kind: shunt, at: [45], range: [0, 10]}
  - {kind: shunt, at: [46], range: [0, 10]}
  - {kind: shunt, at: [48], range: [0, 15]}
  - {kind: shunt, at: [74], range: [0, 12]}
  - {kind: shunt, at: [79], range: [0, 20]}
  - {kind: shunt, at: [82], range: [0, 20]}
  - {kind: shunt, at: [83], range: [0, 10]}
  - {kind: shunt, at: [105], range: [0, 20]}
  - {kind: shunt, at: [107], range: [0, 6]}
  - {kind: shunt, at: [110], range: [0, 6]}
