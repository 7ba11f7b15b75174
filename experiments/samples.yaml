# How the sampled answer scatters around the exact one, as the samples grow.
version: 1
system: [double-integrator, inverted-pendulum]
abstraction:
  kind: [sampled, exact]
  samples: [10, 30, 100, 300, 1000, 3000, 10000]
sweep:
  seed: {from: 1, to: 20}
figures:
  - kind: metric
    name: 5-samples
    x: samples
    y: mean_value
    labels: {mean_value: Mean gain}
