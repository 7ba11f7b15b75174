# The numbers are those of the examples of IntervalMDPAbstractions.jl (Zinoex on GitHub, commit 0016acf).
version: 1
name: od-robot-reach
description: A robot that picks a speed and a heading at each step, to reach a small square.
parameters: {variance: 0.75}
states:
  x: {range: [-10, 10], step: 1}
  y: {range: [-10, 10], step: 1}
inputs:
  speed: {range: [-1, 1], step: 0.2}
  heading: {range: [-1, 1], step: 0.2, unit: rad}
noise:
  wx: {normal: {std: sqrt(variance)}}
  wy: {normal: {std: sqrt(variance)}}
next:
  x: x + 10 * speed * cos(heading) + wx
  y: y + 10 * speed * sin(heading) + wy
constraint:
  box: {x: [-10, 10], y: [-10, 10]}
target:
  box: {x: [5, 7], y: [5, 7]}
specification: {kind: reach-avoid, horizon: 10}
abstraction: {kind: certified, gap: 0.005}
