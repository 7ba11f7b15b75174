# From the stochastic models of ARCH-COMP 2019, with the noise placed as in the example of SReachTools.
# The number of doses and the start point are ours. The grid freezes x3, harmlessly: over ten steps
# it moves by about a hundredth of its range, and never towards an end that it could pass.
version: 1
name: anaesthesia
description: Propofol in three compartments of the body, with the first to be kept in its safe range.
states:
  x1: {range: [1, 6], points: 101}
  x2: {range: [0, 10], points: 101}
  x3: {range: [0, 10], points: 11}
inputs:
  u: {range: [0, 7], points: 8}
noise:
  w: {normal: {mean: 0, std: sqrt(5)}}
next:
  x1: 0.8192 * x1 + 0.03412 * x2 + 0.01265 * x3 + 0.01883 * (u + w)
  x2: 0.01646 * x1 + 0.9822 * x2 + 0.0001 * x3 + 0.0002 * (u + w)
  x3: 0.0009 * x1 + 0.00002 * x2 + 0.9989 * x3 + 0.00001 * (u + w)
constraint:
  box: {x1: [1, 6], x2: [0, 10], x3: [0, 10]}
initial: {x1: 3, x2: 3, x3: 5}
specification: {kind: safety, horizon: 10}
abstraction: {kind: exact}
