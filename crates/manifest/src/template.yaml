# A system for safeset. Edit it, then `safeset check` this file and `safeset run` it.
version: 1
name: example
description: A cart with friction, which must stay on its track.

# The time step. Expressions may use it as `dt`.
dt: 0.1

# Named numbers. A manifest can sweep them.
parameters: {friction: 0.2, gust: 0.6}

# The states, in the order of the axes. Beyond its range a state is `unsafe`,
# unless `boundary` says `safe`, `clamp` or `periodic`.
states:
  x: {range: [-1.2, 1.2], points: 121, unit: m}
  v: {range: [-2.4, 2.4], points: 121, unit: m/s}

# The inputs: a range with its points, or a list such as {values: [0, 1]}.
inputs:
  u: {range: [-1.5, 1.5], points: 13}

# The noises: normal, uniform, laplace, exponential, student, triangular, values
# or data. `clamp` or `truncate` bounds one, and `correlation` ties normal ones.
noise:
  w: {normal: {mean: 0, std: gust}, clamp: [-0.8, 0.8]}

# Each state one step later. Or give `derivative`, which is integrated over dt.
next:
  x: x + v * dt
  v: v + (u + w - friction * v) * dt

# Where an input may be used, if not everywhere.
# allowed: abs(u * v) <= 2

# The set to stay in: box, ball, where, all, any or not.
constraint:
  box: {x: [-1, 1], v: [-2, 2]}

# Where `initial_value` is read, and where simulations start.
initial: {x: 0, v: 0}

# The question: `safety` or `reach-avoid`, over so many steps or `infinite`.
specification: {kind: safety, horizon: 100}

# How to make it finite. This works for any dynamics, and loses no slow motion.
# For bounds that hold for the real system, use {kind: certified, gap: 0.02}.
abstraction: {kind: sampled, samples: 100, draws: stratified, rounding: linear}
