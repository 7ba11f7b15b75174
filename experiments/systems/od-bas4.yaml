# The numbers are those of the examples of IntervalMDPAbstractions.jl (Zinoex on GitHub, commit 0016acf).
version: 1
name: od-bas4
description: The built-in building, with that source's ranges, noise and first offset.
extends: building
states:
  x1: {range: [18.75, 21.25], step: 0.5, unit: °C}
  x2: {range: [18.75, 21.25], step: 0.5, unit: °C}
  x3: {range: [29.5, 36.5], step: 1, unit: °C}
  x4: {range: [29.5, 36.5], step: 1, unit: °C}
inputs:
  u: {values: [17, 18, 19, 20], unit: °C}
noise:
  w1: {normal: {std: 12.9199^(-0.5)}}
  w2: {normal: {std: 12.9199^(-0.5)}}
  w3: {normal: {std: 2.5826^(-0.5)}}
  w4: {normal: {std: 3.2276^(-0.5)}}
next:
  x1: 0.6682 * x1 + 0.02632 * x3 + 0.132 * u + 3.4378 + w1
constraint:
  box: {x1: [18.75, 21.25], x2: [18.75, 21.25]}
specification: {kind: safety, horizon: 10}
abstraction: {kind: certified, gap: 0.1}
