description: IEEE 30 buses, 19 controls, on Alsac and Stott's lines, load voltages to 1.05 pu
source: ieee30-19-alsac, with the literature's other voltage limit
confirmed_by: It has the network of ieee30-19-alsac
our_choices:
  - the reactive limits, which follow public ORPD programs
extends: ieee30-19-alsac.yaml
load_voltage: [0.95, 1.05]
