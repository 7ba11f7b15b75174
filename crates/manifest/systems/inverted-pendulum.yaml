# From Omidi, Petrik, Yoon and Begum, arXiv 2511.08419. The parameters are from their code.
version: 1
name: inverted-pendulum
description: A pendulum held upright by a bounded torque against a random disturbance.
dt: 0.1
parameters: {g: 10, l: 1, m: 2}
states:
  theta: {range: [-0.5, 0.5], points: 201, unit: rad, boundary: clamp}
  omega: {range: [-1, 1], points: 201, unit: rad/s, boundary: clamp}
inputs:
  u: {range: [-3, 3], points: 81, unit: N m}
noise:
  d: {normal: {mean: 0, std: 1}, clamp: [-0.75, 0.75]}
next:
  theta: theta + omega * dt
  omega: omega + (g / l * sin(theta) + u / (m * l^2) + d) * dt
constraint:
  box: {theta: [-0.3, 0.3], omega: [-0.6, 0.6]}
