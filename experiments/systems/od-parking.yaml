# The numbers are those of the examples of IntervalMDPAbstractions.jl (Zinoex on GitHub, commit 0016acf).
version: 1
name: od-parking
description: A car that has ten steps to reach one parking space and must keep out of the next.
parameters: {decay: 0.9, gain: 0.7}
states:
  x: {range: [-10, 10], step: 0.5}
  y: {range: [-10, 10], step: 0.5}
inputs:
  ux: {values: [-1, 0, 1]}
  uy: {values: [-1, 0, 1]}
noise:
  wx: {normal: {std: 1}}
  wy: {normal: {std: 1}}
next:
  x: decay * x + gain * ux + wx
  y: decay * y + gain * uy + wy
constraint:
  not: {box: {x: [4, .inf], y: [0, 4]}}
target:
  box: {x: [4, 10], y: [-4, 0]}
specification: {kind: reach-avoid, horizon: 10}
abstraction: {kind: certified, gap: 0.005}
