# A PD law drives the double integrator towards a goal just beyond the wall at x = 4.
version: 1
system:
  extends: double-integrator
  parameters: {goal: 4.2, kp: 2, kd: 2}
  reward: -abs(goal - x)
abstraction: {kind: certified}
sweep: {grid: 321}
methods:
  avr: {}
  safe-optimal: {discount: 0.95}
  feedback: {u: kp * (goal - x) - kd * v}
figures:
  - kind: rollouts
    name: 10-safe-control
    rollouts: 10000
    steps: 1000
    range: {x: [-0.3, 4.5], v: [-3.3, 3.3]}
    labels:
      Feedback: The PD law alone
      Feedback, filtered: The PD law behind the filter
      AVR: The default policy
      Safe-optimal: The safe-optimal policy
