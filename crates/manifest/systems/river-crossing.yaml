# Zermelo's problem, adapted from the code of Omidi, Petrik, Yoon and Begum, whose grid and start
# point it keeps. Theirs has an open river and an anchorage too.
version: 1
name: river-crossing
description: A boat that must steer around an island to a landing, in a gusty wind.
dt: 0.1
states:
  x: {range: [0, 10], points: 101}
  y: {range: [0, 5], points: 51}
inputs:
  u: {range: [-1, 1], points: 41, unit: rad}
noise:
  w1: {normal: {mean: -0.5, std: 1}}
  w2: {normal: {mean: -0.75, std: 1}}
next:
  x: x + (cos(u) + w1) * dt
  y: y + (sin(u) + w2) * dt
constraint:
  all:
    - box: {x: [1, 9], y: [1, 4]}
    - not: {ball: {center: {x: 5, y: 2.25}, radius: 0.75}}
target:
  box: {x: [8, 8.95], y: [1.1, 2.1]}
initial: {x: 2, y: 2.5}
specification: {kind: reach-avoid, horizon: infinite}
abstraction: {kind: exact}
