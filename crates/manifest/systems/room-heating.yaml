# From the examples of IMPaCT, by Wooding and Lavaei. The start point is ours.
version: 1
name: room-heating
description: Three rooms in a ring, two of them heated, to be kept between 19 and 21 °C.
parameters: {variance: 0.02}
states:
  a: {range: [19, 21], step: 0.1, unit: °C}
  b: {range: [19, 21], step: 0.1, unit: °C}
  c: {range: [19, 21], step: 0.1, unit: °C}
inputs:
  u1: {range: [0, 1], points: 6}
  u2: {range: [0, 1], points: 6}
noise:
  wa: {normal: {mean: 0, std: sqrt(variance)}}
  wb: {normal: {mean: 0, std: sqrt(variance)}}
  wc: {normal: {mean: 0, std: sqrt(variance)}}
next:
  a: (0.578 - 0.05 * u1) * a + 0.2 * (b + c) + 2.5 * u1 - 0.022 + wa
  b: 0.578 * b + 0.2 * (a + c) - 0.022 + wb
  c: (0.578 - 0.05 * u2) * c + 0.2 * (a + b) + 2.5 * u2 - 0.022 + wc
constraint:
  box: {a: [19, 21], b: [19, 21], c: [19, 21]}
initial: {a: 20, b: 20, c: 20}
specification: {kind: safety, horizon: 10}
abstraction: {kind: exact}
