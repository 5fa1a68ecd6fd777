description: IEEE 30 buses, 19 controls, on MATPOWER's lines, load voltages to 1.05 pu
source: ieee30-19, with the literature's other voltage limit
confirmed_by: It has the network of ieee30-19
our_choices:
  - the reactive limits, which follow public ORPD programs
extends: ieee30-19.yaml
load_voltage: [0.95, 1.05]
