version: 1
name: certificate
cases:
  smooth:
    system:
      name: line
      states:
        x:
          range:
          - -1.0
          - 1.0
          points: 11
      inputs:
        u:
          values:
          - -0.1
          - 0.1
      noise:
        w:
          normal:
            std: 0.2
      next:
        x: 1.2 * x + u + w
      constraint:
        box:
          x:
          - -0.9
          - 0.9
      initial:
        x: 0.63
    abstraction:
      kind: certified
      gap: 0.01
    specification:
      horizon: 3.0
  stepped:
    system:
      name: line
      states:
        x:
          range:
          - -1.0
          - 1.0
          points: 11
      inputs:
        u:
          values:
          - -0.1
          - 0.1
      noise:
        w:
          normal:
            std: 0.2
          clamp:
          - -0.3
          - 0.3
      next:
        x: 1.2 * x + u + w
      constraint:
        box:
          x:
          - -0.9
          - 0.9
      initial:
        x: 0.63
    abstraction:
      kind: certified
      gap: 0.05
    specification:
      horizon: 3.0
  game:
    system:
      name: line
      states:
        x:
          range:
          - -1.0
          - 1.0
          points: 11
      inputs:
        u:
          values:
          - -0.1
          - 0.1
      noise:
        w:
          normal:
            std: 0.2
      next:
        x: 1.2 * x + u + w
      constraint:
        box:
          x:
          - -0.9
          - 0.9
      initial:
        x: 0.63
    abstraction:
      kind: certified
    specification:
      horizon: 3.0
alphas:
- 0.9
