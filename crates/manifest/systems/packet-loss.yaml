# The link is the two-state channel of Gilbert (1960) and Elliott (1963). While it is 1 it is down, and no torque
# arrives. The pendulum and all constants are ours.
version: 1
name: packet-loss
description: A pendulum, to be kept upright over a link that loses packets in bursts.
dt: 0.1
parameters: {p: 0.1, q: 0.6}
states:
  link: {integers: [0, 1]}
  theta: {range: [-0.4, 0.4], points: 101, unit: rad}
  omega: {range: [-1.2, 1.2], points: 101, unit: rad/s}
inputs:
  u: {range: [-6, 6], points: 13}
noise:
  r: {uniform: {low: 0, high: 1}}
  d: {normal: {mean: 0, std: 0.5}, truncate: [-1, 1]}
next:
  link: if(link == 0, r < p, r > q)
  theta: theta + omega * dt
  omega: omega + (10 * sin(theta) + (1 - link) * u + d) * dt
constraint:
  box: {theta: [-0.3, 0.3], omega: [-1, 1]}
initial: {link: 0, theta: 0, omega: 0}
specification: {kind: safety, horizon: 100}
abstraction: {kind: exact}
