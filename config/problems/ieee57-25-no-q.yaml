description: IEEE 57 buses, 25 controls, without reactive limits
source: ieee57-25, less its reactive limits
confirmed_by: It has the network of ieee57-25
our_choices:
  - the ranges of voltages and taps
extends: ieee57-25.yaml
generator_q_limits: false
