# A walk in the plane, with steps of less than a cell and next to no control.
version: 1
name: walk
parameters: {s: 0.004, a: 0.00001}
states:
  x: {range: [0, 1], points: 101, boundary: [unsafe, safe]}
  y: {range: [0, 1], points: 101, boundary: clamp}
inputs:
  u: {values: [-1, 0, 1]}
noise:
  d: {normal: {mean: 0, std: s}}
  e: {normal: {mean: 0, std: s}}
next:
  x: x + a*u*y + d
  y: y + e
constraint:
  box: {x: [0, 1]}
initial: {x: 0.5, y: 0.5}
abstraction: {kind: exact}
