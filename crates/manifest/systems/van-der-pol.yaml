# From SySCoRe 1.x, by van Huijgevoort, Schön, Soudjani and Haesaert.
# The grid, the number of inputs, the horizon and the start point are ours.
version: 1
name: van-der-pol
description: A forced Van der Pol oscillator that must reach a box beside its limit cycle.
dt: 0.1
states:
  x1: {range: [-4, 4], step: 0.1}
  x2: {range: [-4, 4], step: 0.1}
inputs:
  u: {range: [-1, 1], points: 11}
noise:
  w1: {normal: {mean: 0, std: 0.2}}
  w2: {normal: {mean: 0, std: 0.2}}
next:
  x1: x1 + dt * x2 + w1
  x2: x2 + dt * (-x1 + (1 - x1^2) * x2) + u + w2
constraint:
  box: {x1: [-4, 4], x2: [-4, 4]}
target:
  box: {x1: [-1.4, -0.7], x2: [-2.9, -2]}
initial: {x1: 2, x2: 1}
specification: {kind: reach-avoid, horizon: 20}
abstraction: {kind: exact}
