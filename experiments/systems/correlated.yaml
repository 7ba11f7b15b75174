# A linear system whose two noises have the correlation `rho`.
version: 1
name: correlated
parameters: {rho: 0.8, s: 0.2}
states:
  x: {range: [-1, 1], points: 81}
  y: {range: [-1, 1], points: 81}
inputs:
  u: {range: [-0.5, 0.5], points: 11}
noise:
  z1: {normal: {mean: 0, std: 1}}
  z2: {normal: {mean: 0, std: 1}}
next:
  x: 0.9*x + 0.2*y + s*z1
  y: 0.9*y + u + s*(rho*z1 + sqrt(1-rho^2)*z2)
constraint:
  box: {x: [-1, 1], y: [-1, 1]}
initial: {x: 0, y: 0}
specification: {horizon: 20}
abstraction: {kind: exact}
