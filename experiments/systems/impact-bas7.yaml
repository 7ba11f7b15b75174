# The numbers are those of the examples of IMPaCT (Kiguli on GitHub, commit d10670a; Wooding and Lavaei, arXiv 2401.03555).
version: 1
name: impact-bas7
states:
  x1: {range: [-0.525, 0.525], points: 22}
  x2: {range: [-0.525, 0.525], points: 22}
  x3: {range: [-0.75, 0.75], points: 4}
  x4: {range: [-0.75, 0.75], points: 4}
  x5: {range: [-0.75, 0.75], points: 4}
  x6: {range: [-0.75, 0.75], points: 4}
  x7: {range: [-0.75, 0.75], points: 4}
noise:
  w1: {normal: {mean: 0, std: sqrt(1/51.2821)}}
  w2: {normal: {mean: 0, std: sqrt(1/50)}}
  w3: {normal: {mean: 0, std: sqrt(1/21.7865)}}
  w4: {normal: {mean: 0, std: sqrt(1/23.5294)}}
  w5: {normal: {mean: 0, std: sqrt(1/25.1889)}}
  w6: {normal: {mean: 0, std: sqrt(1/26.5252)}}
  w7: {normal: {mean: 0, std: sqrt(1/91.7431)}}
next:
  x1: 0.9678 * x1 + 0.0036 * x3 + 0.0036 * x5 + 0.0036 * x7 + w1
  x2: 0.9682 * x2 + 0.0034 * x4 + 0.0034 * x6 + 0.0034 * x7 + w2
  x3: 0.0106 * x1 + 0.9494 * x3 + w3
  x4: 0.0097 * x2 + 0.9523 * x4 + w4
  x5: 0.0106 * x1 + 0.9494 * x5 + w5
  x6: 0.0097 * x2 + 0.9523 * x6 + w6
  x7: 0.0106 * x1 + 0.0097 * x2 + 0.9794 * x7 + w7
constraint: {box: {x1: [-0.525, 0.525], x2: [-0.525, 0.525], x3: [-0.75, 0.75], x4: [-0.75, 0.75], x5: [-0.75, 0.75], x6: [-0.75, 0.75], x7: [-0.75, 0.75]}}
specification: {kind: safety, horizon: 10}
abstraction: {kind: exact}
