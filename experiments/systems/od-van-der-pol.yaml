# The numbers are those of the examples of IntervalMDPAbstractions.jl (Zinoex on GitHub, commit 0016acf).
version: 1
name: od-van-der-pol
description: The built-in oscillator with more noise, and with (1 - x1)^2 for its 1 - x1^2, as that source has it.
extends: van-der-pol
states:
  x1: {range: [-4, 4], step: 0.16}
  x2: {range: [-4, 4], step: 0.16}
noise:
  w1: {normal: {std: sqrt(0.2)}}
  w2: {normal: {std: sqrt(0.2)}}
next:
  x2: x2 + dt * ((1 - x1)^2 * x2 - x1) + u + w2
specification: {kind: reach-avoid, horizon: 10}
abstraction: {kind: certified, gap: 0.005}
