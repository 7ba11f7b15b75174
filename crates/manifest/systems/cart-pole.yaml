# The equations and constants of Barto, Sutton and Anderson (1983), without friction, and the limits of Gymnasium's
# CartPole. The time step, the noise, the five forces and the ranges of the speeds are ours.
version: 1
name: cart-pole
description: A pole on a cart, to be kept upright and on its track.
dt: 0.1
parameters: {g: 9.8, mc: 1, mp: 0.1, l: 0.5, wmax: 1}
states:
  x: {range: [-2.4, 2.4], points: 21, unit: m}
  v: {range: [-3, 3], points: 21, unit: m/s}
  theta: {range: [-0.21, 0.21], points: 21, unit: rad}
  omega: {range: [-2, 2], points: 21, unit: rad/s}
inputs:
  F: {range: [-10, 10], points: 5, unit: N}
noise:
  w: {normal: {mean: 0, std: 0.5}, truncate: [-wmax, wmax]}
define:
  push: (F + w + mp * l * omega^2 * sin(theta)) / (mc + mp)
  alpha: (g * sin(theta) - cos(theta) * push) / (l * (4/3 - mp * cos(theta)^2 / (mc + mp)))
derivative:
  x: v
  v: push - mp * l * alpha * cos(theta) / (mc + mp)
  theta: omega
  omega: alpha
constraint:
  box: {x: [-2.4, 2.4], theta: [-0.21, 0.21]}
initial: {x: 0, v: 0, theta: 0, omega: 0}
specification: {kind: safety, horizon: 100}
# A step moves the cart by less than half a cell, which the nearest node would round to none.
abstraction: {kind: sampled, samples: 8, draws: stratified, rounding: linear}
