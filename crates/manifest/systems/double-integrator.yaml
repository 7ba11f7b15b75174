# From Omidi, Petrik, Yoon and Begum, arXiv 2511.08419.
version: 1
name: double-integrator
description: A unit mass on a line, pushed by a bounded force and a random disturbance.
dt: 0.1
states:
  x: {range: [-1, 5], points: 161, unit: m, boundary: clamp}
  v: {range: [-5, 5], points: 161, unit: m/s, boundary: clamp}
inputs:
  u: {range: [-2, 2], points: 81, unit: m/s²}
noise:
  d: {normal: {mean: 0, std: 1}, clamp: [-1, 1]}
next:
  x: x + v * dt
  v: v + (u + d) * dt
constraint:
  box: {x: [0, 4], v: [-3, 3]}
