# The gambler's ruin, with a stake of 1 or 2.
version: 1
name: ruin
states:
  n: {integers: [0, 1000], boundary: [unsafe, safe]}
inputs:
  u: {values: [1, 2]}
noise:
  d: {values: [-1, 1]}
next:
  n: n + u*d
constraint:
  box: {n: [0, 1000]}
initial: {n: 500}
abstraction: {kind: certified}
