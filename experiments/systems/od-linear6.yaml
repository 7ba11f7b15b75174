# The numbers are those of the examples of IntervalMDPAbstractions.jl (Zinoex on GitHub, commit 0016acf).
version: 1
name: od-linear6
states:
  x1: {range: [-1, 1], points: 9}
  x2: {range: [-1, 1], points: 9}
  x3: {range: [-1, 1], points: 9}
  x4: {range: [-1, 1], points: 9}
  x5: {range: [-1, 1], points: 9}
  x6: {range: [-1, 1], points: 9}
noise:
  w1: {normal: {mean: 0, std: sqrt(0.01)}}
  w2: {normal: {mean: 0, std: sqrt(0.01)}}
  w3: {normal: {mean: 0, std: sqrt(0.01)}}
  w4: {normal: {mean: 0, std: sqrt(0.01)}}
  w5: {normal: {mean: 0, std: sqrt(0.01)}}
  w6: {normal: {mean: 0, std: sqrt(0.01)}}
next:
  x1: 0.7 * x1 - 0.1 * x2 + w1
  x2: 0.7 * x2 - 0.1 * x3 + w2
  x3: 0.7 * x3 - 0.1 * x4 + w3
  x4: 0.7 * x4 - 0.1 * x5 + w4
  x5: 0.7 * x5 - 0.1 * x6 + w5
  x6: 0.7 * x6 - 0.1 * x1 + w6
constraint: {box: {x1: [-1, 1], x2: [-1, 1], x3: [-1, 1], x4: [-1, 1], x5: [-1, 1], x6: [-1, 1]}}
specification: {kind: safety, horizon: 10}
abstraction: {kind: exact}
