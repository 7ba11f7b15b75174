# A cart whose motor has a limit on its power.
version: 1
name: power-limit
dt: 0.2
states:
  x: {range: [0, 4], points: 81}
  v: {range: [-3, 3], points: 61}
inputs:
  u: {values: [-3, -1, 0, 1, 3]}
noise:
  d: {uniform: {low: -0.5, high: 0.5}}
next:
  x: x + v*dt
  v: v + (u + d)*dt
allowed: abs(u*v) <= 3
constraint:
  box: {x: [0, 4]}
initial: {x: 2, v: 0}
abstraction: {kind: exact}
