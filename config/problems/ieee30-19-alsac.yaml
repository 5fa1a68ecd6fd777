description: IEEE 30 buses, 19 controls, on Alsac and Stott's lines, load voltages to 1.1 pu
source: Alsac and Stott's line data, with the dispatch and controls of ieee30-19
confirmed_by: Its base loss is the literature's usual 5.82 MW, which is quoted from memory
our_choices:
  - the reactive limits, which follow public ORPD programs
extends: ieee30-19.yaml
edits:
  - {branch: 1-3, set: {x: 0.1852}}
  - {branch: 16-17, set: {r: 0.0824, x: 0.1932}}
  - {branch: 15-18, set: {r: 0.107}}
