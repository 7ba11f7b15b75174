# The double integrator's sure set on the paper's grid, certified, and in truth.
version: 1
system:
  extends: double-integrator
  define:
    # Against the worst disturbance, full braking takes 0.1 off the speed each step.
    steps: floor(abs(v) / 0.1)
    stop: x + sign(v) * dt * (steps + 1) * (abs(v) - 0.05 * steps)
cases:
  grid:
    abstraction: {kind: sampled}
  certified:
    abstraction: {kind: certified}
    sweep: {grid: 321}
figures:
  - kind: boundaries
    name: 8-certified
    width: 110
    range: {x: [-0.3, 4.3], v: [-3.3, 3.3]}
    outlines: &truth
      True sure set: 0 <= x <= 4 and 0 <= stop <= 4 and abs(v) <= 3
  - kind: regions
    name: 9-regions
    width: 110
    range: {x: [-0.3, 4.3], v: [-3.3, 3.3]}
    outlines: *truth
