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

# The noises: normal, uniform, values or data. Without a bound (`clamp` or
# `truncate`) little is safe forever, so set a horizon below instead.
noise:
  w: {normal: {mean: 0, std: gust}, clamp: [-0.8, 0.8]}

# Each state one step later. Or give `derivative`, which is integrated over dt.
next:
  x: x + v * dt
  v: v + (u + w - friction * v) * dt

# The set to stay in: box, ball, where, all, any or not.
constraint:
  box: {x: [-1, 1], v: [-2, 2]}

# Where `initial_value` is read, and where simulations start.
initial: {x: 0, v: 0}

# The question, and how to make it finite. These are the defaults.
specification: {kind: safety, horizon: infinite}
abstraction: {kind: sampled, samples: 100}
