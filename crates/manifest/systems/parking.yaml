# From SySCoRe 2.0, by van Huijgevoort, Schön, Soudjani and Haesaert.
# The grid, the number of inputs and the start point are ours.
version: 1
name: parking
description: A car that must reach its parking space without entering the one next to it.
states:
  x: {range: [-10, 10], step: 0.25}
  y: {range: [-10, 10], step: 0.25}
inputs:
  ux: {range: [-1, 1], points: 5}
  uy: {range: [-1, 1], points: 5}
noise:
  wx: {normal: {mean: 0, std: 1}}
  wy: {normal: {mean: 0, std: 1}}
next:
  x: 0.9 * x + 0.7 * ux + wx
  y: 0.9 * y + 0.7 * uy + wy
constraint:
  not: {box: {x: [4, 10], y: [0, 3.25]}}
target:
  box: {x: [4, 10], y: [-3.25, 0]}
initial: {x: -4, y: -5}
specification: {kind: reach-avoid, horizon: infinite}
abstraction: {kind: exact}
