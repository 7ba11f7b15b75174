# The numbers are those of the examples of IntervalMDPAbstractions.jl (Zinoex on GitHub, commit 0016acf).
version: 1
name: od-switched
description: A linear system with no inputs, which is in its second mode at three steps in ten.
states:
  x: {range: [-2, 2], step: 0.1}
  y: {range: [-2, 2], step: 0.1}
noise:
  wx: {normal: {std: 1}}
  wy: {normal: {std: 1}}
  mode: {values: [1, 2], weights: [7, 3]}
next:
  x: if(mode == 1, 0.1 * x + 0.9 * y + 0.3 * wx, 0.8 * x + 0.2 * y + 0.2 * wx)
  y: if(mode == 1, 0.8 * x + 0.2 * y + 0.2 * wy, 0.1 * x + 0.9 * y + 0.1 * wy)
constraint:
  not: {box: {x: [1, .inf], y: [0, 1]}}
target:
  box: {x: [-1, 0], y: [-1, 1]}
specification: {kind: reach-avoid, horizon: 10}
abstraction: {kind: certified, gap: 0.01}
