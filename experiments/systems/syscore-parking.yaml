# The numbers are those of the running example of SySCoRe 2.0 (BirgitVanHuijgevoort/SySCoRe-software on GitHub).
version: 1
name: syscore-parking
states:
  x1: {range: [-10, 10], points: 201}
  x2: {range: [-10, 10], points: 201}
inputs:
  u1: {range: [-1, 1], points: 7}
  u2: {range: [-1, 1], points: 7}
noise:
  w1: {normal: {mean: 0, std: 1}}
  w2: {normal: {mean: 0, std: 1}}
next:
  x1: 0.9 * x1 + 0.7 * u1 + w1
  x2: 0.9 * x2 + 0.7 * u2 + w2
constraint:
  all:
    - {box: {x1: [-10, 10], x2: [-10, 10]}}
    - not: {box: {x1: [4, 11], x2: [0, 3.25]}}
target: {box: {x1: [4, 10], x2: [-3.25, 0]}}
specification: {kind: reach-avoid, horizon: infinite}
abstraction: {kind: exact}
