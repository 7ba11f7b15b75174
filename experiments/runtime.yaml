# The paper's figure 4, one run at a time. Its own program, `lp-primal`, stops at 41 points an axis.
version: 1
isolate: true
system: [double-integrator, inverted-pendulum]
sweep:
  grid: [11, 21, 31, 41, 51, 61, 71, 81, 91, 101, 111, 121, 131, 141, 151, 161, 171, 181, 191, 201]
  seed: [1, 2, 3]
methods:
  avr: {solver: [auto, lp]}
cases:
  double-integrator:
    system: double-integrator
    methods:
      mdr: {lambda: [0, 0.01, 0.015, 0.02]}
  inverted-pendulum:
    system: inverted-pendulum
    methods:
      mdr: {lambda: [0, 0.1, 0.2, 0.3]}
  literal:
    sweep: {grid: [11, 21, 31, 41]}
    methods:
      avr: {solver: lp-primal}
figures:
  - kind: runtime
    name: 4-runtime
