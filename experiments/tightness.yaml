# The gap between the certified bounds against the time that they took: on ever finer grids, and with `gap`.
version: 1
system: parking
specification: {horizon: 10}
isolate: true
cases:
  First order, on finer grids:
    abstraction: {kind: certified}
    sweep: {grid: [11, 21, 41, 61]}
  Second order, with a gap:
    abstraction: {kind: certified, gap: [0.1, 0.03, 0.01, 0.003, 0.001]}
    sweep: {grid: 41}
figures:
  - kind: metric
    name: 11-tightness
    width: 110
    x: total_seconds
    y: mean_gap
    by: case
    labels: {total_seconds: Time (s), mean_gap: Mean gap between the bounds}
