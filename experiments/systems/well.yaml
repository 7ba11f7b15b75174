# A well with rare exits on both sides. By symmetry, the value in the middle is 1/2.
version: 1
name: well
parameters: {s: 0.1}
states:
  x: {range: [-1, 1], points: 101, boundary: [unsafe, safe]}
  y: {range: [-1, 1], points: 41, boundary: clamp}
inputs:
  u: {values: [-1, 1]}
noise:
  d: {normal: {mean: 0, std: s}}
  e: {normal: {mean: 0, std: 0.1}}
next:
  x: 0.8*x + d
  y: 0.8*y + 0.05*u + e
constraint:
  box: {x: [-1, 1]}
initial: {x: 0, y: 0}
abstraction: {kind: exact}
