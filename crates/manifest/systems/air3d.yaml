# From Mitchell, Bayen and Tomlin, with the constants of hj_reachability. There the pursuer is an
# adversary, which is what the sure set answers here. The time step, the inputs and the start point are ours.
version: 1
name: air3d
description: An aircraft that must keep clear of another, in their relative coordinates.
dt: 0.25
parameters: {speed: 5}
states:
  x: {range: [-6, 20], points: 41, boundary: safe}
  y: {range: [-10, 10], points: 41, boundary: safe}
  psi: {range: [0, 2*pi], points: 41, boundary: periodic, unit: rad}
inputs:
  u: {range: [-1, 1], points: 9}
noise:
  d: {uniform: {low: -1, high: 1}}
derivative:
  x: -speed + speed * cos(psi) + u * y
  y: speed * sin(psi) - u * x
  psi: d - u
integrator: euler
constraint:
  not: {ball: {center: {x: 0, y: 0}, radius: 5}}
initial: {x: 15, y: 0, psi: pi}
specification: {kind: safety, horizon: infinite}
abstraction: {kind: exact}
