# Fetch something from one room, and take it through a narrow door. A policy can wait in the open for 1e15 steps.
version: 1
name: two-rooms
dt: 0.5
states:
  q: {integers: [0, 1]}
  x: {range: [0, 10], points: 81}
  y: {range: [0, 10], points: 81}
inputs:
  ux: {values: [-1, 0, 1]}
  uy: {values: [-1, 0, 1]}
noise:
  wx: {normal: {mean: 0, std: 0.25}}
  wy: {normal: {mean: 0, std: 0.25}}
define:
  inA: 1 <= x <= 2.5 and 7.5 <= y <= 9
next:
  q: max(q, inA)
  x: x + ux*dt + wx
  y: y + uy*dt + wy
constraint:
  not: {any: [{box: {x: [4, 6], y: [0, 4.3]}}, {box: {x: [4, 6], y: [5.7, 10]}}]}
target:
  all: [{where: q == 1}, {box: {x: [7.5, 9], y: [1, 2.5]}}]
initial: {q: 0, x: 1, y: 1}
specification: {kind: reach-avoid}
abstraction: {kind: exact}
