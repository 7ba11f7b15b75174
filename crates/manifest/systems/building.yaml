# From the stochastic models of ARCH-COMP 2019. The ranges of x3 and x4 and the start point are ours.
version: 1
name: building
description: Two zones and their radiators, with the zones to be kept within half a degree of 20 °C.
states:
  x1: {range: [19.5, 20.5], points: 21, unit: °C}
  x2: {range: [19.5, 20.5], points: 21, unit: °C}
  x3: {range: [18, 36], points: 19, unit: °C}
  x4: {range: [18, 36], points: 19, unit: °C}
inputs:
  u: {range: [15, 22], points: 15, unit: °C}
noise:
  w1: {normal: {mean: 0, std: 0.0774}}
  w2: {normal: {mean: 0, std: 0.0774}}
  w3: {normal: {mean: 0, std: 0.3872}}
  w4: {normal: {mean: 0, std: 0.3098}}
next:
  x1: 0.6682 * x1 + 0.02632 * x3 + 0.132 * u + 3.3378 + w1
  x2: 0.683 * x2 + 0.02096 * x4 + 0.1402 * u + 2.9272 + w2
  x3: 1.0005 * x1 - 0.000499 * x3 + 13.0207 + w3
  x4: 0.8004 * x2 + 0.1996 * x4 + 10.4166 + w4
constraint:
  box: {x1: [19.5, 20.5], x2: [19.5, 20.5], x3: [18, 36], x4: [18, 36]}
initial: {x1: 20, x2: 20, x3: 33, x4: 33}
specification: {kind: safety, horizon: 6}
abstraction: {kind: exact}
