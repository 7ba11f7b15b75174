# Adapted from the code of Omidi, Petrik, Yoon and Begum. Here the heading wraps around. Their time
# step of 0.1 moves the car a fifth of a cell, which the grid rounds to standing still, so ours is 1.
version: 1
name: dubins-track
description: A car at constant speed, with noisy steering, that must stay on a stadium track.
dt: 1
parameters: {speed: 0.2}
states:
  x: {range: [-3, 3], points: 61, unit: m}
  y: {range: [-3, 3], points: 61, unit: m}
  theta: {range: [0, 2*pi], points: 31, boundary: periodic, unit: rad}
inputs:
  u: {range: [-1.75, 1.75], points: 41, unit: rad/s}
noise:
  w: {normal: {mean: 0, std: 1}, clamp: [-1, 1]}
define:
  # The distance from the line between the centres of the two bends.
  radius: sqrt(max(abs(x) - 1, 0)^2 + y^2)
next:
  x: x + speed * cos(theta) * dt
  y: y + speed * sin(theta) * dt
  theta: theta + (u + w) * dt
constraint:
  where: 1 <= radius <= 1.75
initial: {x: 0, y: -1.4, theta: 0}
specification: {kind: safety, horizon: infinite}
abstraction: {kind: sampled, samples: 100}
