title: One setting for many states of the grid
description: >-
  Over scenarios of load, wind and sun, the generators' voltages follow the scenario while taps and
  shunts stay put. With outages, no control moves after a line or a generator is lost. A line is
  named by its two buses, and /2 marks the second of a parallel pair.
chapter: 7

problems: [wind-sun-30, secure-118]
algorithms: [jade, l-shade, cma-es, slp]
trials: 10
evaluations: 10000
restart: true
