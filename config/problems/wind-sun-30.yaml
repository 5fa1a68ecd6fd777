description: IEEE 30 buses with a wind farm and a solar plant, over nine scenarios
source: Our own scenarios on ieee30-19
our_choices:
  - the two plants and the scenarios
  - the reactive limits, which follow public ORPD programs
extends: ieee30-19
# Both plants run at unity power factor. The table is three periods by three winds, taken to be
# independent, so a row's weight is its period's hours. The other generators follow the load.
#   Periods  night, 10 h at 0.7 of the peak; day, 10 h at 0.9; evening, 4 h at the peak
#   Wind     40 MW at bus 22. Speeds are Weibull (shape 2, scale 9 m/s), and the output rises
#            linearly from 3 to 12 m/s and stops at 25. A row has the mean of a third of the time.
#   Sun      25 MW at bus 15. By day it follows half a sine, whose mean is 2/π.
edits:
  - {generator: 22, set: {pg: 40}}
  - {generator: 15, set: {pg: 25}}
scenarios: wind-sun-30.csv
controls:
  - {kind: voltage, at: [1, 2, 5, 8, 11, 13], range: [0.95, 1.1], varies: by-scenario}
  - {kind: tap, at: [6-9, 6-10, 4-12, 28-27], range: [0.9, 1.1]}
  - {kind: shunt, at: [10, 12, 15, 17, 20, 21, 23, 24, 29], range: [0, 5]}
