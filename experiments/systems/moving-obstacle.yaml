# A robot that must get past an obstacle which swings across its way.
version: 1
name: moving-obstacle
dt: 0.5
states:
  x: {range: [0, 10], points: 61}
  y: {range: [0, 4], points: 41}
inputs:
  ux: {values: [-1, 0, 1]}
  uy: {values: [-1, 0, 1]}
noise:
  wx: {normal: {mean: 0, std: 0.15}}
  wy: {normal: {mean: 0, std: 0.15}}
next:
  x: x + ux*dt + wx
  y: y + uy*dt + wy
constraint:
  where: (x - 5)^2 + (y - 2 - 1.5*sin(0.4*step))^2 >= 1.6^2
target:
  box: {x: [8.5, 10]}
initial: {x: 1, y: 2}
specification: {kind: reach-avoid, horizon: 30}
abstraction: {kind: exact}
