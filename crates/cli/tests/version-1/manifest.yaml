version: 1
name: version-1
cases:
  line:
    system:
      name: line
      parameters:
        a: 1.2
      states:
        x:
          range:
          - -2.0
          - 2.0
          points: 21
          unit: m
      inputs:
        u:
          values:
          - -0.5
          - 0.0
          - 0.5
      noise:
        w:
          normal:
            mean: 0.0
            std: 0.2
          clamp:
          - -0.2
          - 0.2
        g:
          data: inputs/fd6617622d6f5269-1.csv
      next:
        x: a * x + u + w + g
      constraint:
        box:
          x:
          - -2.0
          - 2.0
      reward: x
    sweep:
      seed:
      - 1
      - 2
    methods:
      avr: {}
      mdr:
        lambda: 0.1
  certified:
    system:
      name: line
      parameters:
        a: 1.2
      states:
        x:
          range:
          - -2.0
          - 2.0
          points: 21
          unit: m
      inputs:
        u:
          values:
          - -0.5
          - 0.0
          - 0.5
      noise:
        w:
          normal:
            mean: 0.0
            std: 0.2
          clamp:
          - -0.2
          - 0.2
        g:
          data: inputs/fd6617622d6f5269-1.csv
      next:
        x: a * x + u + w + g
      constraint:
        box:
          x:
          - -2.0
          - 2.0
      reward: x
    abstraction:
      kind: certified
    methods:
      safe-optimal: {}
      feedback:
        u: -x
  file:
    model:
      file: inputs/442a7e4f345cb18d.drn
      unsafe: unsafe
      name: tiny
    specification:
      horizon: 2.0
alphas:
- 1.0
- 0.9
- 0.5
